import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../../base/self.ts';
import { CXX_LIBRARIES, type FrontEnd, linkScript, ownLibraryFolders, withCommonOptions } from '../link-script.ts';
import type { Paths } from '../platform.ts';
import { defaultsOf, startOf } from './front-end.ts';
import type { ImportMachine } from './import-library.ts';

const SCRIPT = 'etc/ld.cjs';

/** `linkScript` for a host with no shell. Node runs it, from the same table of options. */
export function nodeLinkScript(
  paths: Paths,
  frontEnd: FrontEnd,
  machine: ImportMachine,
): ReturnType<typeof linkScript> {
  const options = Object.entries(withCommonOptions(frontEnd)).map(([key, action]) => ({
    names: key.split(' ').filter((word) => word.startsWith('-')),
    takesValue: / [A-Z]+$/.test(key),
    add: /^add "?([^\s"{]+)"?$/.exec(action)?.[1],
    set: /^(\w+)=(\$v|[\w-]*)$/.exec(action)?.slice(1),
  }));
  const settings = {
    zig: paths.zig,
    defaults: defaultsOf(machine),
    start: startOf(machine),
    folders: ownLibraryFolders(paths),
    libraries: frontEnd.libraries,
    cxx: CXX_LIBRARIES,
    options,
  };
  return {
    launcher: { ...linkScript(paths, frontEnd).launcher, command: ['node', join(paths.root, SCRIPT)] },
    files: {
      [SCRIPT]: readFileSync(join(PACKAGE_ROOT, 'runtime', 'mingw-ld.cjs'), 'utf8'),
      'etc/ld.json': JSON.stringify(settings),
    },
  };
}
