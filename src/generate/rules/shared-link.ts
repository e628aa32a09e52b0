// When a project's static build fails, its shared library is linked as an archive instead.
import { append, type DraftRule } from './rule.ts';

/** Without libtool, a project may make no library at all once the shared one is off. Its link then gives an archive. */
export const withSharedLink: DraftRule = ({ draft, complaint }) => {
  const { project, system, switches } = draft;
  const hasLibtool = /\b(LT_INIT|A[CM]_PROG_LIBTOOL)\b/.test(
    project.read('configure.ac') + project.read('configure.in'),
  );
  const isOffered =
    system.style === 'autotools' && !hasLibtool && switches.some(({ name }) => name === 'enable-shared');
  if (!isOffered || complaint.includes('configure: error')) return undefined;
  return append(draft, 'args', ['--enable-shared']) && 'with --enable-shared';
};

/** A project's static build may be a neglected one. The objects of its shared library are those that Debian ships. */
export const withoutStaticBuild: DraftRule = ({ draft, complaint }) =>
  draft.system.style === 'autotools' && complaint.includes('undefined symbol')
    ? append(draft, 'args', ['--enable-shared', '--disable-static']) && 'with the objects of its shared library'
    : undefined;
