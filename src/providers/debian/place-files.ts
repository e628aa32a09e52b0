import { lstatSync, mkdirSync, readlinkSync, renameSync, symlinkSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { pathsUnder } from '../../base/files.ts';
import { shortenScriptPaths } from '../../debian/linker-script.ts';

const HEADER = /\.(h|hh|hpp|hxx|inc|inl|ipp|tcc|def)$|\/include\//;
const SHARED = /\.so(\.\d[\w.]*)?$/;
/** They get names of their own, so that they never pass for a toolchain's. */
const COMPILER_LIBRARY = /^usr\/lib\/gcc\/[^/]+\/\d+\/lib(gcc|stdc\+\+|gomp|atomic|gfortran|quadmath)\.a$/;

export interface Placing {
  /** As in `aarch64-linux-gnu`. */
  readonly multiarch: string;
  readonly shared: boolean;
}

/** Where a path of a Debian system lies in a tree, if it is among headers or libraries. */
export function treePath(path: string, multiarch: string): string | undefined {
  const [, top, rest = ''] =
    /^\/?(?:usr\/)?(include|lib)(\/.*)?$/s.exec(posix.normalize(path).replace(/\/$/, '')) ?? [];
  return top && top + (`${rest}/`.startsWith(`/${multiarch}/`) ? rest.slice(multiarch.length + 1) : rest);
}

/** Where a file of a package goes, or undefined for one that no build needs. `.pc` files are written anew. */
export function destination(path: string, { multiarch, shared }: Placing): string | undefined {
  const support = COMPILER_LIBRARY.exec(path)?.[1];
  if (support) return `lib/lib${support}-debian.a`;
  const placed = treePath(path, multiarch);
  if (!placed || /^(lib\/gcc|include\/c\+\+)\//.test(placed)) return undefined;
  const needed = placed.startsWith('include/') || placed.endsWith('.a') || HEADER.test(placed);
  return needed || (shared && SHARED.test(placed)) ? placed : undefined;
}

/** Moves the headers and libraries of an unpacked package into `include/` and `lib/`, and returns their new paths. */
export function placeFiles(unpacked: string, out: string, placing: Placing): string[] {
  const moves = new Map<string, { from: string; link?: string }>();
  // The compiler looks in the architecture's own folder first.
  const isSpecific = (path: string) => Number(path.includes(`/${placing.multiarch}/`));
  for (const from of pathsUnder(unpacked).sort((a, b) => isSpecific(a) - isSpecific(b))) {
    const to = destination(from, placing);
    if (to === undefined) continue;
    if (!lstatSync(join(unpacked, from)).isSymbolicLink()) moves.set(to, { from });
    else {
      const target = treePath(posix.join(posix.dirname(from), readlinkSync(join(unpacked, from))), placing.multiarch);
      // A link from one of the merged folders to the other would now lead to itself.
      if (target && target !== to) moves.set(to, { from, link: posix.relative(posix.dirname(to), target) || '.' });
    }
  }
  const folders = new Set([...moves.keys()].flatMap(parentsOf));
  const hasSharedTwin = (to: string) => to.endsWith('.a') && moves.has(to.replace(/a$/, 'so'));
  const placed = [...moves].filter(([to]) => !folders.has(to) && !hasSharedTwin(to));
  for (const [to, { from, link }] of placed) {
    mkdirSync(dirname(join(out, to)), { recursive: true });
    if (link) symlinkSync(link, join(out, to));
    else renameSync(join(unpacked, from), join(out, to));
    if (!link && /\.(a|so)$/.test(to)) shortenScriptPaths(join(out, to));
  }
  return placed.map(([to]) => to).sort();
}

function parentsOf(path: string): string[] {
  const parent = posix.dirname(path);
  return parent === '.' ? [] : [parent, ...parentsOf(parent)];
}
