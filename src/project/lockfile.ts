import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'smol-toml';
import { TspkgError } from '../base/errors.ts';
import { ifExists } from '../base/files.ts';
import { sortKeys } from '../base/text/canonical.ts';
import { decodeText, type TextStyle } from '../base/text/decode.ts';
import { checkToml, parseToml } from '../base/text/toml.ts';
import { EDITION } from '../model/edition.ts';
import { LOCKFILE } from '../model/project-folder.ts';
import { refuseNewerFormat } from './format.ts';
import { readFormat1 } from './lock-format-1.ts';
import { LOCK_FORMAT, type Lock, lockSchema } from './lock-schema.ts';

export function readLock(root: string): { lock: Lock; style: TextStyle } | undefined {
  const bytes = ifExists(() => readFileSync(join(root, LOCKFILE)));
  if (!bytes) return undefined;
  const { text, style } = decodeText(bytes, LOCKFILE);
  return { lock: parseLock(text), style };
}

export function parseLock(text: string): Lock {
  const remedy = `keep one side's file (\`git checkout --ours ${LOCKFILE}\`), then run \`tspkg install\``;
  const toml = parseToml(text, LOCKFILE, remedy);
  if (Object.keys(toml.data).length === 0) {
    throw new TspkgError('bad-file', `${LOCKFILE} is empty`, {
      hint: `restore it (\`git checkout ${LOCKFILE}\`), or delete it to lock the newest versions`,
    });
  }
  refuseNewerFormat(toml, LOCK_FORMAT);
  if (typeof toml.data.edition === 'number' && toml.data.edition > EDITION) {
    throw new TspkgError('newer-format', `${LOCKFILE} was written by a newer tspkg`, {
      details: [`it has edition ${toml.data.edition}, and this tspkg knows up to ${EDITION}`],
      hint: 'upgrade tspkg',
    });
  }
  return toml.data.format === 1 ? readFormat1(toml) : (checkToml(toml, lockSchema) as Lock);
}

/** Sorted, so that equal locks are equal bytes, with long lists an item to a line, so that merges are small. */
export function formatLock(lock: Lock): string {
  const body = stringify(sortKeys(lock))
    .replace(/^(features|dependencies|sources) = \[\]\n/gm, '')
    .replace(/^\[.*\.libraries\]\n\n/gm, '')
    .replace(/^(\w+ = )\[ (".{60,}") \]$/gm, (line, key: string, items: string) =>
      items.includes('\\') ? line : `${key}[\n  ${items.replaceAll('", "', '",\n  "')},\n]`,
    );
  return `# Written by tspkg. Commit it; change it with \`tspkg add\`, \`remove\` and \`update\`.\n${body.trimEnd()}\n`;
}
