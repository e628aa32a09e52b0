import { posix } from 'node:path';

const LIBRARY_FILE = /^(?:lib)?(.+?)(\.dll\.a|\.a|\.la|\.so(?:\.\d[\w.]*)?|(?:\.\d+)*\.dylib)$/;

/** What projects add to a static library's name, to keep it apart from the shared one's. */
const STATIC_MARK = /[-_.](static|a|s)$|(?<=\w{3})static$/i;

/** A version at the very end. Unlike `withoutVersion`, this keeps `foo-1.2-core` apart from `foo-core`. */
const LAST_NUMBER = /-?\d[\d.]*$/;

/** What follows `-l` for a library's file, static or shared. */
export function linkName(path: string): string | undefined {
  return LIBRARY_FILE.exec(posix.basename(path))?.[1];
}

/** `foo` for `foo-1.2` and `foo3`, and `foo-core` for `foo-1.2-core`. */
export function withoutVersion(name: string): string {
  return name.replace(/(?<=[a-z+])(?:[-_.]?\d+(?:[._]\d+)*)(?=$|[-_])/gi, '');
}

/** The name in `wanted` that a library's file matches. `*` matches any file, under the file's own name. */
export function wantedName(path: string, wanted: readonly string[]): string | undefined {
  const name = linkName(path);
  if (name === undefined) return undefined;
  // Often the real file has a release number in its name, and the short name is only a link to it.
  const spellings = [name, name.replace(STATIC_MARK, ''), name.replace(LAST_NUMBER, '')];
  const same = (a: string, b: string) => a.toLowerCase() === b.toLowerCase();
  const exact = spellings.flatMap((spelling) => wanted.filter((each) => same(each, spelling)))[0];
  const unnumbered = wanted.find((each) => same(each.replace(LAST_NUMBER, ''), name));
  // The mark may stand before a version, and a version may be written in several ways.
  const unmarked = name.replace(/[-_]static(?=[-_.]\d)/i, '').replace(STATIC_MARK, '');
  const joined = (text: string) => text.replace(/[-_.](?=\d)/g, '');
  const alike = wanted.find((each) => same(joined(each), joined(unmarked)) || same(each, withoutVersion(unmarked)));
  return exact ?? unnumbered ?? alike ?? (wanted.includes('*') ? name : undefined);
}

/** One file for each wanted name: the nearest in name, and a static library before a shared one. */
export function chooseLibraries(paths: readonly string[], wanted: readonly string[]): Map<string, string> {
  const rank = (path: string, name: string) =>
    (path.endsWith('.a') && !path.endsWith('.dll.a') ? 0 : 1) +
    (linkName(path)?.replace(STATIC_MARK, '') === name || linkName(path) === name ? 0 : 2);
  const chosen = new Map<string, string>();
  for (const path of paths) {
    const name = wantedName(path, wanted);
    if (name === undefined) continue;
    const other = chosen.get(name);
    if (other === undefined || rank(path, name) < rank(other, name)) chosen.set(name, path);
  }
  return chosen;
}

/** Whether an installed file is one that users of a library compile or link with. `path` starts at the prefix. */
export function isForDevelopment(path: string): boolean {
  return /^include(\/|$)|(^|\/)(pkgconfig|cmake|aclocal)(\/|$)|^lib\/.*(\/include(\/|$)|\.h$)/.test(path);
}

/** Folders that hold no part of a library. */
export const NOT_A_LIBRARY =
  /(^|\/)(tests?|testsuite|unit-?tests?|t|examples?|samples?|demos?|docs?|documentation|man|po|bench(marks?)?|fuzz(ers?|ing)?|bindings?|python|perl|java|ruby|swig|debian)(\/|$)/i;
