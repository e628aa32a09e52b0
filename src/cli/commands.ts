import type { CommandGroups, LoadCommand } from './command.ts';

/** The commands, under the headings of `--help`. Only the one that runs is loaded. */
export const COMMAND_GROUPS: CommandGroups = {
  'Set up a project': {
    init: () => import('./commands/init.ts'),
    add: () => import('./commands/add.ts'),
    remove: () => import('./commands/remove.ts'),
    update: () => import('./commands/update.ts'),
    install: () => import('./commands/install.ts'),
  },
  'Build and run': {
    run: () => import('./commands/run.ts'),
    exec: () => import('./commands/exec.ts'),
    stage: () => import('./commands/stage.ts'),
    flags: () => import('./commands/flags.ts'),
    env: () => import('./commands/env.ts'),
  },
  'Find packages': {
    search: () => import('./commands/search.ts'),
    info: () => import('./commands/info.ts'),
    targets: () => import('./commands/targets.ts'),
    provides: () => import('./commands/provides.ts'),
    tree: () => import('./commands/tree.ts'),
    why: () => import('./commands/why.ts'),
    outdated: () => import('./commands/outdated.ts'),
  },
  'Write recipes': {
    'recipe new': () => import('./commands/recipe-new.ts'),
    'recipe eject': () => import('./commands/recipe-eject.ts'),
    'recipe test': () => import('./commands/recipe-test.ts'),
  },
  'Share prebuilt packages': {
    publish: () => import('./commands/publish.ts'),
    keygen: () => import('./commands/keygen.ts'),
    bundle: () => import('./commands/bundle.ts'),
  },
  'Check and maintain': {
    check: () => import('./commands/check.ts'),
    audit: () => import('./commands/audit.ts'),
    sbom: () => import('./commands/sbom.ts'),
    completion: () => import('./commands/completion.ts'),
    'store path': () => import('./commands/store-path.ts'),
    'store verify': () => import('./commands/store-verify.ts'),
    'store gc': () => import('./commands/store-gc.ts'),
    doctor: () => import('./commands/doctor.ts'),
  },
};

/** Commands that only launchers and scripts of ours call. */
export const HIDDEN_COMMANDS: Readonly<Record<string, LoadCommand>> = {
  complete: async () => ({ default: (await import('./commands/complete.ts')).default(COMMAND_GROUPS) }),
  provision: () => import('./commands/provision.ts'),
  emulate: () => import('./commands/emulate.ts'),
};
