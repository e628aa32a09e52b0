// When a project's static build fails, its shared library is linked as an archive instead.
import type { Draft } from '../draft.ts';
import { append, type DraftRule } from './rule.ts';

const SHARED_ONLY: Partial<Record<Draft['system']['style'], readonly string[]>> = {
  autotools: ['--enable-shared', '--disable-static'],
  cmake: ['-DBUILD_SHARED_LIBS=ON'],
  meson: ['-Ddefault_library=shared'],
};

const REFUSES_STATIC =
  /(configure: error|ERROR): .*(\b(shared|static) (librar|build|link)|-(dis|en)able-(shared|static)|target of that name already exists|Multiple producers)/i;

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

/** A project may refuse to be configured for a static library, or make two of one name then. */
export const insistsOnShared: DraftRule = ({ draft, complaint, output }) =>
  REFUSES_STATIC.test(complaint) || output.includes('multiple rules generate') ? asShared(draft) : undefined;

/** A project's static build may be a neglected one. The objects of its shared library are those that Debian ships. */
export const withoutStaticBuild: DraftRule = ({ draft, complaint, code }) => {
  const isLikely =
    complaint.includes('undefined symbol') ||
    (draft.system.style !== 'autotools' &&
      (code === 'no-library' || /\b(export set|static|shared)\b/i.test(complaint)));
  return isLikely ? asShared(draft) : undefined;
};

function asShared(draft: Draft): string | undefined {
  const { style } = draft.system;
  const own = style === 'cmake' ? draft.switches.filter(({ name }) => /_(shared|static)(_lib\w*)?$/i.test(name)) : [];
  for (const { name } of own) draft.lessons.switches.set(name, /_shared/i.test(name));
  return append(draft, 'args', SHARED_ONLY[style] ?? []) && 'with the objects of its shared library';
}
