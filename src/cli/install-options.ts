import { resolve } from 'node:path';
import type { Installed } from '../install/options.ts';
import { type Call, OFFLINE, type Option } from './command.ts';

/** The options of every command that ends in an install. */
export const INSTALL_OPTIONS: Readonly<Record<string, Option>> = {
  offline: OFFLINE,
  'no-build': { summary: 'Fail where neither the store nor a cache has something prebuilt' },
  jobs: { summary: 'How many processes build at once', value: 'N', short: 'j' },
};

/** The options of the commands that start or extend a manifest. */
export const SETTING_OPTIONS: Readonly<Record<string, Option>> = {
  toolchain: { summary: "The toolchain of these targets: zig, or gcc for Debian's cross GCC", value: 'KIND' },
  suite: { summary: 'The Debian release that debian: libraries and GCC come from', value: 'NAME' },
};

export function settingOptions(call: Call) {
  return { toolchain: call.value('toolchain'), suite: call.value('suite') };
}

export function installOptions(call: Call) {
  return { ...call.session, noBuild: call.flag('no-build') };
}

/** The options of the commands that hand on what the lock needs. */
export const SHARE_OPTIONS: Readonly<Record<string, Option>> = {
  'only-used': { summary: 'Leave out the host tools and the C++ runtime that the store does not have yet' },
  frozen: { summary: 'Fail where the lock is missing or stale' },
  ...INSTALL_OPTIONS,
};

export function shareOptions(call: Call) {
  const choices = { targets: call.list('target'), frozen: call.flag('frozen'), onlyUsed: call.flag('only-used') };
  return { ...installOptions(call), ...choices };
}

export function tellInstalled(call: Call, { changes, environments }: Installed): undefined {
  for (const change of changes) call.tell(change);
  for (const { target } of environments) call.tell(`ready for ${target.name}`);
  const { TSPKG_TARGET, TSPKG_ROOT } = process.env;
  const left = environments.some(
    ({ target, root }) => target.name === TSPKG_TARGET && root !== resolve(TSPKG_ROOT ?? root),
  );
  if (left) call.tell('this shell is still in the earlier environment: enter it again, as with `eval "$(tspkg env)"`');
}
