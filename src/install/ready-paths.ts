import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ifExists, readJson, writeAtomic } from '../base/files.ts';
import { buildId } from '../base/self.ts';
import { sha256 } from '../base/text/canonical.ts';
import { quickHash } from '../base/text/quick-hash.ts';
import { LOCKFILE, MANIFEST } from '../model/project-folder.ts';
import { HOST } from '../model/target/host.ts';
import { type Store, shortName } from '../store/store.ts';
import { areCurrent, type Stamps, stampsOf } from './stamps.ts';

/** The bytes of a project's manifest and lock, where it has them. */
export type ProjectBytes = readonly [manifest: Buffer | undefined, lock: Buffer | undefined];

/** Where the record of an install lies: the one for every project with these files, and the one for this project alone. */
export interface ReadyPaths {
  readonly shared: string;
  readonly own: string;
}

/** The paths for a project whose files have not changed since. It holds no text of theirs: a manifest may have a secret. */
interface Known extends ReadyPaths {
  readonly project: string;
  readonly setting: string;
  readonly stamps: Stamps;
}

export function projectBytes(project: string): ProjectBytes {
  const read = (name: string) => ifExists(() => readFileSync(join(project, name)));
  return [read(MANIFEST), read(LOCKFILE)];
}

export function readyPaths(store: Store, project: string, bytes: ProjectBytes, setting = settingOf(store)): ReadyPaths {
  const facts = [setting, ...bytes.map((each) => (each ? sha256(each) : 'none'))].join('\n');
  const path = (text: string) => store.path('ready', `${shortName(sha256(text))}.json`);
  return { shared: path(facts), own: path(`${facts}\n${project}`) };
}

/** The same for the files as they are now. They are hashed only after a change. `keep` notes the answer for next time. */
export function currentReadyPaths(store: Store, project: string): ReadyPaths & { keep(): void } {
  const [setting, file] = [settingOf(store), store.path('ready', `project-${quickHash(project)}.json`)];
  const known = readJson<Known>(file);
  if (known?.project === project && known.setting === setting && known.stamps && areCurrent(known.stamps))
    return { ...known, keep() {} };
  const began = Date.now();
  const paths = readyPaths(store, project, projectBytes(project), setting);
  const stamps = stampsOf([join(project, MANIFEST), join(project, LOCKFILE)], began);
  const keep = () => {
    try {
      if (stamps) writeAtomic(file, JSON.stringify({ ...paths, project, setting, stamps } satisfies Known));
    } catch {
      // A store that is read-only or full only makes the next command a little slower.
    }
  };
  return { ...paths, keep };
}

function settingOf(store: Store): string {
  // A store may go from one kind of container to another, whose libraries do not start the same tools.
  const system = ifExists(() => readFileSync('/etc/os-release', 'utf8'));
  return [buildId(), HOST, system, store.root].join('\n');
}
