import { errorCode, errorMessage, TspkgError } from '../base/errors.ts';
import { shellQuote } from '../base/text/shell.ts';
import { graphOf } from '../install/graph.ts';
import { type Linked, linkedFor } from '../install/linked.ts';
import type { LockedProject } from '../install/lock-project.ts';
import { afterUpdate, afterWidening } from '../install/newer-locks.ts';
import type { Target } from '../model/target/target.ts';
import { providerOf } from '../providers/list.ts';
import type { Session } from '../store/session.ts';
import { examineSubject } from './examine.ts';
import type { AdvisorySource } from './source.ts';

/** How each command would lock the project. */
const LOCKS = { update: afterUpdate, add: afterWidening };

/** An open vulnerability, with the sources that know of it. */
interface Open {
  readonly id: string;
  readonly sources: readonly string[];
}

/** The command that closes each vulnerability, by id. It is found by locking as that command would, and asking again. */
export async function remediesFor(
  session: Session,
  project: LockedProject,
  target: Target,
  sources: readonly AdvisorySource[],
  linked: Linked,
  open: readonly Open[],
): Promise<Map<string, string>> {
  const { name, lockedAs } = linked;
  const commands = new Map<string, string>();
  const consider = async (verb: keyof typeof LOCKS, operand: (version: string) => string) => {
    if (commands.size === open.length) return;
    const newer = await session.once(`remedy ${verb} ${lockedAs}`, () =>
      unlessFailing(session, lockedAs, LOCKS[verb](session, project, [lockedAs])),
    );
    const next = newer && linkedFor(newer, target, true).find((each) => each.name === name);
    if (!next) return;
    const after = await examineSubject(sources, next);
    const closes = ({ id, sources }: Open) =>
      next.fixes.includes(id) ||
      (!after.open.some((each) => each.id === id) && sources.some((source) => after.checkedBy.includes(source)));
    for (const { id } of open.filter(closes))
      if (!commands.has(id)) commands.set(id, `tspkg ${verb} ${operand(next.version)}`);
  };
  await consider('update', () => lockedAs);
  if (graphOf(project, target).roots.some((root) => root.name === name && root.range !== '*')) {
    const range = (version: string) => providerOf(name).rangeFor?.([version]) ?? `>=${version}`;
    await consider('add', (version) => shellQuote(`${name}@${range(version)}`));
  }
  return commands;
}

/** What is open is worth telling even where no update can be worked out, as where Debian's archive is out of reach. */
async function unlessFailing<T>(session: Session, name: string, work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (!(error instanceof TspkgError) || errorCode(error) === 'bad-index') throw error;
    session.report({
      type: 'warning',
      message: `cannot tell what an update of ${name} would fix: ${errorMessage(error)}`,
    });
    return undefined;
  }
}
