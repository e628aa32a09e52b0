import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { ifExists } from '../base/files.ts';
import { decodeText } from '../base/text/decode.ts';
import { checkToml, parseToml } from '../base/text/toml.ts';
import { type PatchPin, patchPinSchema } from '../model/debian-patches.ts';

const pinsSchema = z.record(z.string(), patchPinSchema);

export const PINS_FILE = 'debian.toml';

/** By version, the revisions of Debian's patches that the recipe in a folder records. */
export function recordedPins(folder: string): Record<string, PatchPin> {
  const file = join(folder, PINS_FILE);
  const bytes = ifExists(() => readFileSync(file));
  return bytes ? checkToml(parseToml(decodeText(bytes, file).text, file), pinsSchema) : {};
}
