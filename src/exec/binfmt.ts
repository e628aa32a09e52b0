import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { listFolder } from '../base/files.ts';
import { shellQuote } from '../base/text/shell.ts';
import type { Handler } from './handler.ts';

/** Where the kernel's rules for starting foreign programs are usually seen. */
const RULES = '/proc/sys/fs/binfmt_misc';

/**
 * A script for the root of a new user and mount namespace, which gets a binfmt_misc of its own. It registers the
 * handler, whose script it keeps in memory over `folder`, and then runs its arguments.
 */
export function registeringScript(mount: string, name: string, handler: Handler, folder: string): string {
  const [mounting, place, interpreter] = [`${shellQuote(mount)} -n`, shellQuote(folder), join(folder, 'start')];
  const register = (rule: string) => `printf %s ${shellQuote(rule)} >${place}/register`;
  const own = ruleText(name, { ...handler, offset: '0', interpreter, flags: 'P' });
  return [
    `${mounting} -t binfmt_misc tspkg ${place} || exit`,
    // The new table hides the old, which may start the programs of WSL or of an outer `run --emulate`.
    ...presentRules(name).map((rule) => `${register(rule)} 2>/dev/null`),
    `${register(own)} || exit`,
    `${mounting} --bind ${place} ${RULES} 2>/dev/null`,
    `${mounting} -t tmpfs -o mode=755 tspkg ${place} || exit`,
    `printf '%s\\n' ${shellQuote(handler.script)} >${shellQuote(interpreter)} || exit`,
    `command -p chmod 755 ${shellQuote(interpreter)} && exec "$@"`,
  ].join('\n');
}

/** The enabled rules, but for the one that is `replaced`. */
function presentRules(replaced: string): string[] {
  if (!isMounted()) return [];
  const names = listFolder(RULES).filter((name) => !['register', 'status', replaced].includes(name));
  return names.flatMap((name) => {
    const [state, ...lines] = readFileSync(join(RULES, name), 'utf8').split('\n');
    const fields = lines.map((line) => /^(\w+):? (.*)/.exec(line)?.slice(1) ?? []);
    return state === 'enabled' ? [ruleText(name, Object.fromEntries(fields))] : [];
  });
}

/** To look into the folder would make systemd mount it. */
function isMounted(): boolean {
  return readFileSync('/proc/self/mounts', 'utf8').includes(` ${RULES} binfmt_misc `);
}

type Rule = Partial<Record<'magic' | 'mask' | 'offset' | 'extension' | 'interpreter' | 'flags', string>>;

/** The store's path never has a colon. */
function ruleText(name: string, { magic = '', mask = '', offset, extension, interpreter, flags }: Rule): string {
  const escaped = (hex: string) => hex.replace(/../g, '\\x$&');
  const match = extension ? ['E', '', extension.slice(1), ''] : ['M', offset, escaped(magic), escaped(mask)];
  return ['', name, ...match, interpreter, flags].join(':');
}
