import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { listFolder } from '../../base/files.ts';
import { archiveSymbols, distinctArchives } from '../../binary/symbols.ts';
import { joinFlags, parsePc, requiredNames, splitFlags } from '../../emit/pc-file.ts';
import type { Libc } from '../../model/target/table.ts';
import { filesUnder } from '../find-files.ts';
import { type Build, PREFIX } from '../job.ts';
import { wantedName } from './names.ts';

/** Parts of the system that cost nothing where they are not called, and that a `.pc` file often leaves out. */
const SYSTEM: Partial<Record<Libc, string>> = {
  musl: 'm pthread',
  glibc: 'm pthread dl rt',
  freebsd: 'm pthread',
  mingw: 'pthread ws2_32 iphlpapi bcrypt crypt32 secur32 shlwapi userenv ole32 oleaut32 uuid winmm gdi32 version',
};

const ON_LINUX = /^(m|c|dl|rt|pthread|resolv|util|atomic|(std)?c\+\+)$/;

/**
 * Makes the installed `.pc` files right for a static link of the libraries that were built, and adds one, named after
 * the recipe, that stands for them all. Gives the flags that the libraries need beside those of their dependencies.
 */
export function completeModules(
  { folders, recipe, libraries, environment, toolchain }: Build,
  built: readonly string[],
) {
  const root = join(folders.destdir, PREFIX);
  const { os, libc } = toolchain.target;
  const system = SYSTEM[libc]?.split(' ').map((name) => `-l${name}`) ?? [];
  const isThere = (name: string) =>
    built.includes(name) || os !== 'linux' || ON_LINUX.test(name) || existsSync(join(folders.deps, `lib/lib${name}.a`));
  // Two builds of one library must never meet in a link.
  const all = built.map((name) => ({ name, ...archiveSymbols(readFileSync(join(root, `lib/lib${name}.a`))) }));
  const distinct = distinctArchives(all).map(({ name }) => name);
  const variants = built.slice(1).filter((name) => !distinct.includes(name));
  const installed = [...filesUnder(root)].filter(([path]) => path.endsWith('.pc'));
  const own = installed.flatMap(([path, file]) => {
    // A configure script leaves `@NAME@` as it is where the part that would set it is turned off.
    const text = readFileSync(file, 'utf8').replace(/\\\r?\n|(?<=\s)@[A-Z_\d]+@(?=\s)/g, '');
    const { fields } = parsePc(text);
    const words = (...names: string[]) => names.flatMap((name) => splitFlags(fields.get(name) ?? ''));
    const linked = (flags: string[]) => flags.flatMap((flag) => /^-l(.+)/.exec(flag)?.[1] ?? []);
    const asBuilt = (name: string) => wantedName(`lib${name}.a`, built) ?? name;
    const main = linked(words('libs')).map(asBuilt);
    if (main.length > 0 && built.length > 0 && !main.some((name) => built.includes(name))) return [];
    const libs = words('libs', 'libs.private').flatMap((flag) => {
      const name = /^-l(.+)/.exec(flag)?.[1];
      if (name === undefined) return /^-pthread$|^-Wl,--export-dynamic$/.test(flag) ? flag : [];
      const usual = isThere(name) && os === 'linux' ? name : asBuilt(name);
      return isThere(usual) ? `-l${usual}` : [];
    });
    const requires = requiredNames(`${fields.get('requires') ?? ''},${fields.get('requires.private') ?? ''}`);
    return {
      name: posix.basename(path, '.pc'),
      text,
      libs,
      requires,
      isVariant: main.some((name) => variants.includes(name)),
    };
  });
  for (const [, file] of installed) rmSync(file, { force: true });

  const known = [...own, ...environment.modules].map(({ name }) => name);
  const below = libraries.toReversed().flatMap(({ name, modules }) => (modules.length > 0 ? modules : name));
  const archives = built.flatMap((name) => (variants.includes(name) ? [] : `-l${name}`));
  const folder = join(root, 'lib/pkgconfig');
  mkdirSync(folder, { recursive: true });
  const write = (name: string, text: string, requires: readonly string[], libs: readonly string[]) => {
    const modules = [...new Set([...requires, ...below])].filter((each) => known.includes(each));
    const flags = joinFlags([...new Set([...libs, ...archives, ...system])]);
    const rest = text.replace(/^(Requires|Libs)(\.private)?\s*:.*\n?/gim, '').trimEnd();
    const lines = [rest, `Requires: ${modules.join(', ')}`, `Libs: -L\${pcfiledir}/.. ${flags}`];
    writeFileSync(join(folder, `${name}.pc`), `${lines.join('\n')}\n`);
  };
  for (const { name, text, requires, libs } of own) write(name, text, requires, libs);
  if (!listFolder(folder).includes(`${recipe.name}.pc`)) {
    const fields = {
      Name: recipe.name,
      Description: recipe.name,
      Version: recipe.version,
      Cflags: '-I${pcfiledir}/../../include',
    };
    const text = Object.entries(fields).map(([name, value]) => `${name}: ${value}`);
    const names = own.flatMap(({ name, isVariant }) => (isVariant ? [] : name));
    write(recipe.name, text.join('\n'), names, []);
  }
  return [...new Set([...own.flatMap(({ libs }) => libs), ...system])].filter((flag) => !built.includes(flag.slice(2)));
}
