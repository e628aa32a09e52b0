import { spawnSync } from 'node:child_process';
import { statfsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { linkFolder } from '../base/files.ts';
import type { Session } from '../store/session.ts';
import { workFolders } from '../store/workspace.ts';
import { type Check, fail } from './finding.ts';

/** A toolchain with a few targets and a build in progress. */
const ENOUGH_BYTES = 2e9;

const ELSEWHERE = 'set TSPKG_HOME to a folder on another file system';

export function storeChecks(session: Session): Check[] {
  const { store } = session;
  if (!store.writable) {
    const look = () => fail(`${store.home} is not writable, so only what it holds can be used`);
    return [{ subject: 'store', level: 'note', remedy: 'set TSPKG_HOME to a folder of your own', look }];
  }
  const space = () => {
    const { bavail, bsize } = statfsSync(store.root);
    const text = `${((bavail * bsize) / 1e9).toFixed(1)} GB free`;
    return bavail * bsize >= ENOUGH_BYTES ? text : fail(`only ${text}`);
  };
  const leftovers = () => {
    const { length } = workFolders(store).dead;
    return length === 0 ? 'none' : fail(`runs that died left ${length} work folders`);
  };
  return [
    { subject: 'store', remedy: ELSEWHERE, look: () => usable(session) },
    { subject: 'disk', level: 'note', remedy: `run \`tspkg store gc\`, or ${ELSEWHERE}`, look: space },
    { subject: 'leftovers', level: 'note', remedy: 'run `tspkg store gc`', look: leftovers },
  ];
}

/** The store must take links, and let its programs run. */
function usable({ store, workspace }: Session): string {
  const folder = workspace.temporary();
  if (process.platform === 'win32') return store.home;
  linkFolder(folder, join(folder, 'link'));
  writeFileSync(join(folder, 'probe'), '#!/bin/sh\n', { mode: 0o755 });
  return spawnSync(join(folder, 'probe')).status === 0
    ? store.home
    : fail(`programs in ${store.home} cannot run: is it mounted noexec?`);
}
