import { ADDED, type Addition } from './addition.ts';
import type { Variables } from './variables.ts';

/** Lists what the entered environment has set or added to. */
export const ENTERED = 'TSPKG_VARIABLES';

type Values = Readonly<Record<string, string | undefined>>;

/** New values by name. Undefined unsets. */
export type Changes = ReadonlyMap<string, string | undefined>;

/** What to change in `current` to leave any earlier environment and enter this one. env.sh does the same in sh. */
export function enter({ set, add, level }: Variables, current: Values): Changes {
  const changes = new Map<string, string | undefined>();
  const pathSeparator = add.find(({ name }) => name === 'PATH')?.separator ?? ':';
  for (const name of current[ENTERED]?.match(/\b[A-Za-z_]\w*/g) ?? []) {
    const added = current[ADDED + name];
    changes.set(name, added ? without(current[name] ?? '', added, name === 'PATH' ? pathSeparator : ' ') : undefined);
    if (added) changes.set(ADDED + name, undefined);
  }
  for (const [name, value] of Object.entries(set)) changes.set(name, value || undefined);
  const names = Object.keys(set).filter((name) => set[name]);
  for (const addition of add) {
    const { name, separator = ' ', last } = addition;
    const own = (changes.has(name) ? changes.get(name) : current[name]) ?? '';
    const text = textOf(addition, own, level);
    if (!text) continue;
    changes.set(name, (last ? [own, text] : [text, own]).filter(Boolean).join(separator));
    changes.set(ADDED + name, text);
    names.push(name);
  }
  changes.set(ENTERED, names.join(' '));
  return new Map([...changes].filter(([name, value]) => value !== undefined || current[name] !== undefined));
}

function textOf({ text, optimise, fallback }: Addition, own: string, level: string): string {
  if (fallback && own) return '';
  return optimise && !/(^| )-O/.test(own) ? `${level} ${text}`.trimEnd() : text;
}

/** Takes out only what was added, so that what the user has put before or after it since then stays. */
function without(value: string, added: string, separator: string): string | undefined {
  const rest = `${separator}${value}${separator}`.replace(`${separator}${added}${separator}`, separator);
  return rest.slice(1, -1) || undefined;
}
