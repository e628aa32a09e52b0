import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode, TspkgError } from '../base/errors.ts';
import { task } from '../base/events.ts';
import { ifExists, listFolder, randomName } from '../base/files.ts';
import { type Finished, runProcess } from '../base/process.ts';
import { withLock } from '../store/lock.ts';
import type { Session } from '../store/session.ts';
import { Table } from '../store/table.ts';
import { moveInto } from '../store/tree.ts';

const KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';

const UNTRUSTED = /is not signed|GPG error|OpenPGP signature verification|Hash Sum mismatch|has unexpected size/;

/** How old an index may be, by what it is wanted for. */
const LIFETIMES_MS = { update: 5 * 60_000, install: 6 * 3600_000, search: 7 * 24 * 3600_000 };
export type Purpose = keyof typeof LIFETIMES_MS;

/** apt's signed index of one suite and architecture, in a folder of the store. The host's own lists are not touched. */
export interface AptLists {
  readonly folder: string;
  /** A Debian architecture, or `source`. */
  readonly arch: string;
}

/** The lists of a suite, fetched unless those in the store are young enough for the purpose. Offline, any will do. */
export async function aptLists(
  session: Session,
  suite: string,
  arch: string,
  purpose: Purpose = 'install',
): Promise<AptLists> {
  const { store, workspace, signal } = session;
  const id = `${suite}-${arch}`;
  // Under `id` is the last index, for good. Under each purpose is the same, until it is too old for that.
  const table = new Table<{ readonly name: string; readonly time?: number }>(store, 'apt');
  const stored = async () => {
    const entry = await table.get(session.offline ? id : `${id} ${purpose}`);
    if (!entry) return undefined;
    const folder = store.path('apt', entry.name);
    await workspace.hold(folder);
    return existsSync(folder) ? { folder, arch } : undefined;
  };
  const refresh = async () => {
    const name = `${id}-${randomName()}`;
    const draft = await task(session.report, 'download', `Debian's index (${suite}, ${arch})`, () =>
      fetchLists(session, suite, arch),
    );
    const lists = { folder: store.path('apt', name), arch };
    await workspace.hold(lists.folder);
    moveInto(draft, lists.folder);
    // apt's cache names the lists by path. Without this, each of many downloads at once would make it anew.
    await runApt(session, lists, ['apt-cache', 'gencaches']);
    // An earlier tspkg that shares the store goes by `time`.
    await table.set(id, { name, time: Date.now() });
    for (const [each, lifetime] of Object.entries(LIFETIMES_MS)) await table.set(`${id} ${each}`, { name }, lifetime);
    return lists;
  };
  const found = await stored();
  if (found) return found;
  if (session.offline)
    throw new TspkgError('offline', `Debian's index of ${suite} is not in the store, and tspkg is offline`);
  store.prepare(`Debian's index of ${suite}`);
  return withLock(store.path('locks', `apt-${id}`), async () => (await stored()) ?? refresh(), { signal });
}

/** The uncompressed `Packages` or `Sources` files. */
export function indexFiles({ folder }: Pick<AptLists, 'folder'>): string[] {
  const names = listFolder(join(folder, 'lists')).filter((name) => /_(Packages|Sources)$/.test(name));
  return names.map((name) => join(folder, 'lists', name));
}

/** Runs `apt-get` or `apt-cache` on these lists alone. */
export function runApt(session: Session, lists: AptLists, [program = '', ...args]: string[], cwd?: string) {
  const { folder, arch } = lists;
  const settings = {
    'Dir::Etc::sourcelist': join(folder, 'sources.list'),
    'Dir::Etc::sourceparts': '/dev/null',
    'Dir::Etc::preferences': '/dev/null',
    'Dir::Etc::preferencesparts': '/dev/null',
    'Dir::State': folder,
    'Dir::State::lists': join(folder, 'lists'),
    'Dir::State::status': '/dev/null',
    'Dir::Cache': folder,
    'Dir::Cache::pkgcache': 'pkgcache.bin',
    'Dir::Cache::srcpkgcache': '',
    'Acquire::GzipIndexes': 'false',
    'Acquire::Languages': 'none',
    'Acquire::Retries': '1',
    'Acquire::AllowInsecureRepositories': 'false',
    'APT::Default-Release': '',
    ...(arch === 'source' ? {} : { 'APT::Architecture': arch, 'APT::Architectures': arch }),
  };
  const options = Object.entries(settings).flatMap(([name, value]) => ['-o', `${name}=${value}`]);
  return apt(session, program, ['-c', join(folder, 'apt.conf'), ...options, ...args], cwd);
}

/** What apt said was wrong, without addresses, which may hold a password. */
export function aptComplaint({ stderr, status }: Finished): string {
  const line = stderr.split('\n').find((text) => text.startsWith('E: ')) ?? `apt ended with ${status}`;
  return line
    .replace(/^E: /, '')
    .replace(/\S+:\/\/\S*\/([^/\s]+)/g, '$1')
    .replace(/\s*\[IP:.*/, '')
    .replace(/\s+/g, ' ');
}

/** Fetches the lists anew, into a temporary folder. */
export async function fetchLists(session: Session, suite: string, arch: string): Promise<string> {
  const folder = session.workspace.temporary();
  const address = await archiveAddress(session, suite);
  const options = [
    ...(existsSync(KEYRING) ? [`signed-by=${KEYRING}`] : []),
    ...(arch === 'source' ? [] : [`arch=${arch}`]),
  ];
  const line =
    arch === 'source' ? `deb-src [${options.join(' ')} target=Sources]` : `deb [${options.join(' ')} target=Packages]`;
  mkdirSync(join(folder, 'lists', 'partial'), { recursive: true });
  writeFileSync(join(folder, 'sources.list'), `${line} ${address} ${suite} main\n`);
  // The host's hooks would act on the host.
  const hooks = ['Pre-Invoke', 'Post-Invoke', 'Post-Invoke-Success', 'Post-Invoke-Stats'];
  writeFileSync(join(folder, 'apt.conf'), hooks.map((hook) => `#clear APT::Update::${hook};\n`).join(''));
  const finished = await runApt(session, { folder, arch }, [
    'apt-get',
    '-o',
    'APT::Update::Error-Mode=any',
    '-o',
    'pkgCacheFile::Generate=false',
    'update',
  ]);
  // The security suite of a release that is still in testing is signed and empty, and apt then writes no index.
  if (finished.status === 0 && (indexFiles({ folder }).length > 0 || suite.endsWith('-security'))) return folder;
  if (finished.stderr.includes('No space left'))
    throw Object.assign(new Error('no space left'), { code: 'ENOSPC', path: folder });
  // apt also calls an archive unsigned when it was refused the signature.
  if (UNTRUSTED.test(finished.stderr) && !/Failed to fetch \S+\s+[45]\d\d /.test(finished.stderr)) {
    throw new TspkgError('bad-index', `Debian's index of ${suite} is not the one that Debian signed`, {
      details: [aptComplaint(finished)],
      hint: "check the host's apt sources and its debian-archive-keyring. If the mirror is being updated, try again later",
    });
  }
  throw new TspkgError('apt-failed', `no index of ${suite} for ${arch}: ${aptComplaint(finished)}`);
}

/** The archive that the host takes its own release from, or its security updates for a `-security` suite. */
async function archiveAddress(session: Session, suite: string): Promise<string> {
  const release = ifExists(() => readFileSync('/etc/os-release', 'utf8')) ?? '';
  if (!/^ID="?debian"?$/m.test(release)) throw new TspkgError('no-apt', 'this host is not Debian');
  const codename = /^VERSION_CODENAME="?(\w+)/m.exec(release)?.[1];
  const suffix = suite.endsWith('-security') ? '-security' : '';
  const wanted = [codename, 'stable', 'testing', 'unstable', 'sid', 'oldstable'].map((name) => `${name}${suffix}`);
  const format = '$(RELEASE) $(COMPONENT) $(REPO_URI)';
  const { stdout } = await apt(session, 'apt-get', ['indextargets', '--no-release-info', '--format', format]);
  const rows = stdout.split('\n').map((row) => row.split(' '));
  const address = wanted.flatMap((name) => rows.filter((row) => row[0] === name && row[1] === 'main'))[0]?.[2];
  if (!address)
    throw new TspkgError('no-apt', `the host's apt sources name no Debian archive for ${codename}${suffix}`);
  return address;
}

async function apt(session: Session, program: string, args: string[], cwd?: string): Promise<Finished> {
  try {
    return await runProcess(program, args, { cwd, env: { ...process.env, LC_ALL: 'C' }, signal: session.signal });
  } catch (cause) {
    throw errorCode(cause) === 'ENOENT' ? new TspkgError('no-apt', `this host has no ${program}`, { cause }) : cause;
  }
}
