import { join } from 'node:path';
import { errorCode, errorMessage, isDiskFull } from '../base/errors.ts';
import { task } from '../base/events.ts';
import { removeScratch } from '../base/files.ts';
import { describeChanges } from '../step/explain.ts';
import type { Prebuilt, Prebuilts } from '../step/prebuilts.ts';
import type { Step } from '../step/step.ts';
import type { Result } from '../store/results.ts';
import type { Session } from '../store/session.ts';
import { commitTree } from '../store/tree.ts';
import type { Cache, Slot } from './cache.ts';
import { openCache } from './open-cache.ts';
import { type CacheSpec, requireSecure, tokenSource } from './spec.ts';

/** Faults of the user's settings or machine, which neither another cache nor a build should hide. */
const FATAL = ['insecure-cache', 'usage', 'read-only-store'];

/** One cache in one run. */
interface CacheState {
  readonly spec: CacheSpec;
  cache?: Promise<Cache>;
  /** Why it is not asked. */
  lost?: string;
  /** By build key, what it answered or why that was of no use. */
  readonly answers: Map<string, Slot | string>;
  readonly warned: Set<string>;
}

/** The caches of a project. All are asked at once, and the first in order that has a sound prebuilt gives it. */
export class Caches implements Prebuilts {
  private readonly session: Session;
  private readonly states: readonly CacheState[];

  constructor(session: Session, specs: readonly CacheSpec[]) {
    for (const spec of specs) if (spec.kind === 'http') requireSecure(spec, new URL(spec.label));
    this.session = session;
    this.states = specs.map((spec) => {
      const lost = session.offline && spec.kind !== 'folder' ? 'not asked, since tspkg is offline' : undefined;
      return { spec, lost, answers: new Map(), warned: new Set() };
    });
  }

  get canAsk(): boolean {
    return this.states.length > 0;
  }

  async fetch(step: Step): Promise<Prebuilt | undefined> {
    const asked = this.states.map((state) => ({ state, slot: this.ask(state, step) }));
    for (const { slot } of asked) slot.catch(() => {});
    for (const { state, slot } of asked) {
      const faults: unknown[] = [];
      const note = (error: unknown) => void faults.push(this.passable(error));
      for (const copy of (await slot.catch(note))?.copies ?? []) {
        const prebuilt = state.lost ? undefined : await this.take(state.spec, step, copy).catch(note);
        if (prebuilt) return prebuilt;
      }
      if (faults.length > 0) await this.warn(state, step, faults[0]);
    }
    return undefined;
  }

  /** Where keys are listed, what another project brought into the store counts only if this one would take it too. */
  trusts({ fetched }: Result): boolean {
    const specs = this.states.map(({ spec }) => spec);
    if (!fetched || specs.every(({ keys }) => keys.length === 0)) return true;
    return specs.some(({ keys, label }) =>
      keys.length > 0 ? keys.some((key) => fetched.signers.includes(key)) : label === fetched.cache,
    );
  }

  async explainMiss(step: Step): Promise<string[]> {
    if (this.states.length === 0) return ['no cache is set, in the manifest or in TSPKG_CACHE'];
    const explain = async ({ spec, answers, lost }: CacheState) => {
      const answer = answers.get(step.key) ?? lost ?? 'not asked';
      if (typeof answer === 'string') return [`${spec.label}: ${answer}`];
      const changes = nearestChanges(await answer.neighbours(), step.inputs);
      if (!changes) return [`${spec.label} has no ${step.name}${step.target ? ` for ${step.target}` : ''}`];
      return [`${spec.label} has it only for other inputs. Since the nearest:`, ...changes.map((line) => `  ${line}`)];
    };
    return (await Promise.all(this.states.map(explain))).flat();
  }

  private async ask(state: CacheState, step: Step): Promise<Slot | undefined> {
    if (state.lost) return undefined;
    state.cache ??= openCache(this.session, state.spec, 'read');
    const slot = await (await state.cache).find(step);
    state.answers.set(step.key, slot);
    return slot;
  }

  /** The signature is checked before anything is unpacked, and the tree before it enters the store. */
  private take({ label, keys }: CacheSpec, step: Step, copy: Slot['copies'][number]): Promise<Prebuilt> {
    const { store, workspace, report, signal } = this.session;
    return task(report, 'fetch', step.title, async (progress) => {
      const folder = workspace.temporary(step.title);
      const [file, tree] = [join(folder, 'prebuilt'), join(folder, 'tree')];
      try {
        const loaded = Promise.all([import('./record.ts'), import('./extract.ts')]);
        await copy(file, progress);
        const [{ readRecord, signersOf }, { extractPrebuilt }] = await loaded;
        const record = await readRecord(file, step.key);
        const signers = signersOf(record, keys);
        await extractPrebuilt(file, record, tree, { signal });
        return { tree: await commitTree(store, workspace, tree), fetched: { cache: label, signers } };
      } finally {
        removeScratch(folder);
      }
    });
  }

  private passable(error: unknown): unknown {
    this.session.signal.throwIfAborted();
    if (isDiskFull(error) || FATAL.includes(errorCode(error) ?? '')) throw error;
    return error;
  }

  /** A cache that is down or slow is left alone for the rest of the run, so that it costs one wait. */
  private async warn(state: CacheState, step: Step, error: unknown): Promise<void> {
    const { label, kind } = state.spec;
    const denied = (error as { status?: number }).status === 401;
    const reason = errorMessage(error) + (denied ? `; check ${tokenSource(state.spec)}` : '');
    const refused = ['bad-prebuilt', 'bad-archive', 'newer-format'].includes(errorCode(error) ?? '');
    state.answers.set(step.key, refused ? `its prebuilt was refused: ${reason}` : reason);
    const down = kind !== 'folder' && (await import('../fetch/http-send.ts')).isPassing(error);
    const message = refused
      ? `refused ${step.title} from the cache ${label}: ${reason}`
      : `the cache ${label} failed${down ? ', and is left out of this run' : ''}: ${reason}`;
    if (!state.lost && !state.warned.has(message)) this.session.report({ type: 'warning', message });
    state.warned.add(message);
    if (down) state.lost ??= reason;
  }
}

/** The fewest changes that lead from a neighbour's inputs to these. A cache's text must not steer a terminal. */
function nearestChanges(neighbours: readonly unknown[], inputs: readonly string[]): string[] | undefined {
  return neighbours
    .filter((lines): lines is unknown[] => Array.isArray(lines))
    .map((lines) => lines.slice(0, 500).map((line) => (typeof line === 'string' ? line.replace(/\p{Cc}/gu, ' ') : '')))
    .map((lines) => describeChanges(lines, inputs))
    .filter((changes) => changes.length > 0)
    .sort((a, b) => a.length - b.length)[0];
}
