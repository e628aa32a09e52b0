import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ifExists } from '../base/files.ts';
import type { Session } from '../store/session.ts';
import type { Store } from '../store/store.ts';
import type { Bill, Part } from './bill.ts';

const RULE = '='.repeat(79);

/** The licence texts of all parts as one text. Their trees must be in the store. */
export function licenseTexts({ project, target, parts }: Bill, { store, report }: Session): string {
  const sections = parts.map((part) => {
    const title = `${part.name} ${part.version}${part.license ? ` (${part.license})` : ''}`;
    const texts = textsOf(part, store).map(({ path, text }) => `--- ${path} ---\n\n${text}`);
    if (texts.length === 0) {
      report({ type: 'warning', message: `${part.name} came with no licence text: get it from its vendor` });
      texts.push('It came with no licence text.');
    }
    return [[RULE, title, part.homepage, RULE].filter(Boolean).join('\n'), ...texts].join('\n\n');
  });
  return [`Licences of the software that goes into ${project} for ${target}`, ...sections].join('\n\n');
}

function textsOf({ name, step }: Part, store: Store): { path: string; text: string }[] {
  const folder = join(store.linkPath(step.key), 'share', 'licenses', name.replace(/^\w+:/, ''));
  const paths = (ifExists(() => readdirSync(folder, { recursive: true, encoding: 'utf8' })) ?? []).sort();
  const files = paths.filter((path) => statSync(join(folder, path)).isFile());
  return files.map((path) => ({ path, text: decode(readFileSync(join(folder, path))) }));
}

/** Old licence files spell their authors' names in Latin-1. */
function decode(bytes: Buffer): string {
  const utf8 = bytes.toString('utf8');
  return (utf8.includes('\ufffd') ? bytes.toString('latin1') : utf8).replaceAll('\r\n', '\n').trimEnd();
}
