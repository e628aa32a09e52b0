import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Progress } from '../base/events.ts';
import { unpackSource } from '../fetch/source.ts';
import type { Session } from '../store/session.ts';
import { shortName } from '../store/store.ts';
import type { SealedFiles } from '../store/tree.ts';
import { StepLog } from './log.ts';
import { StepStatus } from './status.ts';
import type { Step, StepContext } from './step.ts';

interface Setting extends Pick<StepContext, 'out' | 'need'> {
  /** Holds the step's other folders. */
  readonly folder: string;
  readonly sealed: SealedFiles;
  readonly progress: Progress;
}

/** Makes the folders of a step that is about to run, and all else that it works with. */
export function stepContext(session: Session, step: Step, setting: Setting): StepContext {
  const { out, folder, sealed, need, progress } = setting;
  const [work, home] = [join(folder, 'work'), join(folder, 'home')];
  for (const path of [work, home, out]) mkdirSync(path, { recursive: true });
  const logName = `${step.name.replace(/[^\w.+-]/g, '_')}-${shortName(step.key)}.log`;
  const log = new StepLog(step.title, session.store.path('logs', logName));
  const status = new StepStatus((note) => progress({ note }));
  const onWindows = process.platform === 'win32' && { TEMP: home, TMP: home, PATHEXT: '.COM;.EXE;.BAT;.CMD' };
  const base = { LC_ALL: 'C', TZ: 'UTC', HOME: home, TMPDIR: home, ...onWindows };
  return {
    session,
    out,
    work,
    home,
    need,
    unpack: (source, into, { final, ...options } = {}) =>
      unpackSource(
        session,
        step.sources?.find(({ title }) => title === source.title) ?? source,
        into,
        final ? { ...options, sealed } : options,
      ),
    exec: (command, args, { cwd = work, env, wrapper } = {}) =>
      status.command((onOutput) =>
        session.jobs.run(() =>
          log.exec(command, args, { cwd, env: { ...base, ...env }, signal: session.signal, onOutput }, wrapper),
        ),
      ),
    note: (phase) => status.enter(phase),
  };
}
