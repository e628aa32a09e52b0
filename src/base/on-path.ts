import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The first of these programs that PATH has. */
export function onPath(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(isExecutable);
}

export function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile() && !isIdleShim(path);
  } catch {
    return false;
  }
}

/** Without Apple's developer tools, these only open a window that offers to install them. */
function isIdleShim(path: string): boolean {
  if (process.platform !== 'darwin' || !/^\/usr\/bin\/(python3|pip3|nm)$/.test(path)) return false;
  return !['/var/db/xcode_select_link', '/Library/Developer/CommandLineTools', '/Applications/Xcode.app'].some(
    existsSync,
  );
}
