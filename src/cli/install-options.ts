import { resolve } from 'node:path';
import type { Installed } from '../install/options.ts';
import { RELEASE } from '../model/profile.ts';
import { type Call, OFFLINE, type Option, PROFILE } from './command.ts';

/** The options of every command that ends in an install. */
export const INSTALL_OPTIONS: Readonly<Record<string, Option>> = {
  offline: OFFLINE,
  'no-build': { summary: 'Use only prebuilt packages, and fail if one is missing' },
  jobs: { summary: 'Run up to N build processes at once', value: 'N', short: 'j' },
};

/** The options of the commands that start or extend a manifest. */
export const SETTING_OPTIONS: Readonly<Record<string, Option>> = {
  toolchain: { summary: "Use this toolchain: zig (clang), or gcc (Debian's GCC)", value: 'KIND' },
  suite: { summary: 'Take debian: libraries and GCC from this Debian release', value: 'NAME' },
};

export function settingOptions(call: Call) {
  return { toolchain: call.value('toolchain'), suite: call.value('suite') };
}

export function installOptions(call: Call) {
  return { ...call.session, noBuild: call.flag('no-build') };
}

/** The options of the commands that hand on what the lock needs. */
export const SHARE_OPTIONS: Readonly<Record<string, Option>> = {
  profile: PROFILE,
  'only-used': { summary: 'Skip the build tools and the C++ runtime that are not installed yet' },
  frozen: { summary: 'Fail if tspkg.lock is missing or out of date' },
  ...INSTALL_OPTIONS,
};

export function shareOptions(call: Call) {
  const choices = { targets: call.list('target'), frozen: call.flag('frozen'), onlyUsed: call.flag('only-used') };
  return { ...installOptions(call), ...choices, profile: call.value('profile') };
}

export function tellInstalled(call: Call, { changes, environments }: Installed): undefined {
  for (const change of changes) call.tell(change);
  for (const { target, profile } of environments)
    call.tell(`ready for ${target.name}${profile === RELEASE.name ? '' : ` with the profile ${profile}`}`);
  const { TSPKG_TARGET, TSPKG_ROOT } = process.env;
  const left = environments.some(
    ({ target, root }) => target.name === TSPKG_TARGET && root !== resolve(TSPKG_ROOT ?? root),
  );
  if (left)
    call.tell('this shell is still in the earlier environment: update its variables, as with `eval "$(tspkg env)"`');
}
