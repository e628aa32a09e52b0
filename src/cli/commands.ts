import type { Command } from './command.ts';

export type LoadCommand = () => Promise<{ default: Command }>;

/** The commands, under the headings of `--help`. Only the one that runs is loaded. */
export const COMMAND_GROUPS: Readonly<Record<string, Readonly<Record<string, LoadCommand>>>> = {
  'Set up a project': {},
  'Build and run': {},
  'Look things up': {},
  'Write recipes': {},
  'Share prebuilts': {},
  Upkeep: {},
};

/** Commands that only launchers and scripts of ours call. */
export const HIDDEN_COMMANDS: Readonly<Record<string, LoadCommand>> = {
  emulate: () => import('./commands/emulate.ts'),
};
