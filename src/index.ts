export { TspkgError } from './base/errors.ts';
export type { Event, Reporter } from './base/events.ts';
export type { InstalledEnvironment } from './install/activate.ts';
export { type AddOptions, add, type InitOptions, init, remove, update } from './install/edit.ts';
export { ensureEnvironment, install } from './install/ensure.ts';
export type { Installed, InstallOptions, ProjectOptions } from './install/options.ts';
export { parseTarget, type Target } from './model/target/target.ts';
