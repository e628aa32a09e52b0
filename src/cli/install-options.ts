import type { Installed } from '../install/install.ts';
import { type Call, OFFLINE, type Option } from './command.ts';

/** The options of every command that ends in an install. */
export const INSTALL_OPTIONS: Readonly<Record<string, Option>> = {
  offline: OFFLINE,
  'no-build': { summary: 'Fail where neither the store nor a cache has something prebuilt' },
  jobs: { summary: 'How many processes build at once', value: 'N', short: 'j' },
};

export function installOptions(call: Call) {
  return { ...call.session, noBuild: call.flag('no-build') };
}

export function tellInstalled(call: Call, { changes, environments }: Installed): undefined {
  for (const change of changes) call.tell(change);
  for (const { target } of environments) call.tell(`ready for ${target.name}`);
}
