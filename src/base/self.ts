import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The folder of this installation of tspkg. This code runs from dist/, or in tests from src/base/. */
export const PACKAGE_ROOT = fileURLToPath(
  new URL(`${import.meta.url}`.endsWith('.ts') ? '../..' : '..', import.meta.url),
);

export const CLI_PATH = join(PACKAGE_ROOT, 'bin', 'tspkg.js');

export function ownVersion(): string {
  return (JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as { version: string }).version;
}

/** A hash of this tspkg's code and catalogue. */
export function buildId(): string {
  return readFileSync(join(PACKAGE_ROOT, 'dist', 'build-id'), 'utf8');
}
