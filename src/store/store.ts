import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { TspkgError } from '../base/errors.ts';
import { ifExists, isWritable, writeAtomic } from '../base/files.ts';

const FORMAT = 1;

const SCRIPT = process.platform === 'win32' ? '.cmd' : '';

/** The folders of a store. docs/store.md says what each holds. */
export type Area =
  | 'blobs'
  | 'trees'
  | 'listings'
  | 'index'
  | 'links'
  | 'envs'
  | 'shims'
  | 'ready'
  | 'projects'
  | 'apt'
  | 'logs'
  | 'locks'
  | 'tmp';

/** Where things lie in a store. Opening one writes nothing. */
export class Store {
  readonly home: string;
  readonly root: string;
  /** Where environments are made instead, when the store is read-only. */
  readonly overlay: string | undefined;

  constructor(home: string = storeHome(), overlay?: string) {
    this.home = resolve(home);
    this.root = join(this.home, `v${FORMAT}`);
    const format = Number(ifExists(() => readFileSync(join(this.home, 'format'), 'utf8')));
    if (format > FORMAT) {
      throw new TspkgError(
        'newer-format',
        `the store ${this.home} has format ${format}, and this tspkg reads ${FORMAT}`,
        {
          hint: 'upgrade tspkg, or set TSPKG_HOME to another folder',
        },
      );
    }
    this.overlay = overlay !== undefined && !this.writable ? overlay : undefined;
  }

  path(area: Area, ...names: string[]): string {
    const overlaid = this.overlay !== undefined && ['envs', 'ready', 'tmp'].includes(area);
    return join(overlaid ? this.overlay : this.root, area, ...names);
  }

  /** Where the download with this hash (`sha256:…`) lies. */
  blobPath(hash: string): string {
    return this.path('blobs', hash.replace(':', '-'));
  }

  treePath(treeHash: string): string {
    return this.path('trees', shortName(treeHash));
  }

  /** A link to the result of a build key. It is known before the build, and exists only after it. */
  linkPath(key: string): string {
    return this.path('links', shortName(key));
  }

  /** A program that starts the tspkg that last installed here. The launchers of earlier releases call it. */
  get shimPath(): string {
    return join(this.root, `tspkg${SCRIPT}`);
  }

  /**
   * What an environment's launchers call for a part that is missing. One of the store's own has a shim for the tspkg that
   * last installed it, since another version may not know its parts.
   */
  shimFor(environment: string): string {
    const isOwn = dirname(environment) === join(this.root, 'envs');
    return isOwn ? this.path('shims', basename(environment) + SCRIPT) : this.shimPath;
  }

  get writable(): boolean {
    try {
      if (!existsSync(this.root)) mkdirSync(this.root, { recursive: true });
      return isWritable(this.root);
    } catch {
      return false;
    }
  }

  /** Call before adding anything. `what` ends the sentence "the store lacks …". */
  prepare(what: string): void {
    if (!this.writable) {
      throw new TspkgError('read-only-store', `the store ${this.home} is not writable, and it lacks ${what}`, {
        hint: 'run `tspkg install --all` as its owner, or set TSPKG_HOME to a folder of your own',
      });
    }
    if (!existsSync(join(this.home, 'format'))) writeAtomic(join(this.home, 'format'), `${FORMAT}\n`);
  }
}

/** The part of a hash that names a folder. */
export function shortName(hash: string): string {
  return hash.slice(0, 32);
}

export function storeHome(): string {
  const { TSPKG_HOME, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (TSPKG_HOME) return resolve(TSPKG_HOME);
  if (process.platform === 'win32') return join(LOCALAPPDATA || join(homedir(), 'AppData', 'Local'), 'tspkg');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Caches', 'tspkg');
  return join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'tspkg');
}
