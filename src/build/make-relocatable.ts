import { readFileSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';
import { filesUnder } from './find-files.ts';
import { PREFIX } from './job.ts';

export interface BuilderPlaces {
  /** The environment that the build found its dependencies in. Users find them beside the library itself. */
  readonly deps: string;
  readonly storeRoots: readonly string[];
}

/** The rest of a path in a list of flags or in a CMake list. */
const REST = String.raw`[^\s;"'>)]*`;

/** Rewrites a library's `.pc` and CMake files so that they find everything from where they lie. */
export function makeRelocatable(tree: string, { deps, storeRoots }: BuilderPlaces): void {
  const toolchain = anyOf([
    `${deps}/usr`,
    ...storeRoots.map((root) => `${root}/links`),
    ...storeRoots.map((root) => `${root}/trees`),
  ]);
  for (const [path, file] of filesUnder(tree)) {
    const isPc = path.endsWith('.pc');
    if (!isPc && !path.endsWith('.cmake')) continue;
    const text = readFileSync(file, 'utf8');
    const up = posix.relative(posix.dirname(`/${path}`), '/');
    const here = isPc ? `\${pcfiledir}/${up}` : `\${CMAKE_CURRENT_LIST_DIR}/${up}`;
    const stated = isPc ? /^prefix\s*=\s*"?(\/[^\s"]*[^\s"/])/m.exec(text)?.[1] : undefined;
    const roots = anyOf([deps, PREFIX, ...(stated ? [stated] : [])]);
    const moved = text
      // The compiler finds its own libraries and headers by name.
      .replace(new RegExp(`${toolchain}/${REST}?lib([\\w+-]+)\\.(?:a|so|tbd)(?![\\w.])`, 'g'), '-l$1')
      .replace(new RegExp(`-[IL]${toolchain}/${REST}`, 'g'), '')
      .replace(new RegExp(`(?<=^|[\\s=;:,"'(]|-[IL])${roots}(?=$|[/\\s;"')>])`, 'gm'), () => here);
    if (moved !== text) writeFileSync(file, moved);
  }
}

function anyOf(texts: readonly string[]): string {
  return `(?:${texts.map((text) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('|')})`;
}
