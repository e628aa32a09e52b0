import type { Module } from './environment.ts';
import { flagsOf } from './flags.ts';

/** Values by the macro's name. */
export type Defines = Readonly<Record<string, string>>;

/** Names that the C library, the system's headers or the user's own code go by. */
const COMMON = /^(_|HAVE_|WIN32|WIN64|(N?DEBUG|UNICODE|WINVER|NOMINMAX|STRICT|STATIC)$)/;

/** The macros that a library's `.pc` files define for its headers. `linked` names the modules that linking it means. */
export function ownDefines(modules: readonly Module[], linked: readonly string[]): Defines {
  const forStatic = modules.flatMap(({ cflags }) => cflags).filter((flag) => /^-D\w*STATIC/.test(flag));
  const entries = [...forStatic, ...flagsOf({ root: '', libraries: [], modules }, linked).cflags].flatMap((flag) => {
    const [, name = '', value = '1'] = /^-D(\w+)(?:=(.*))?$/.exec(flag) ?? [];
    return /[A-Z]{2}/.test(name) && !COMMON.test(name) ? [[name, value]] : [];
  });
  return Object.fromEntries(entries);
}

/**
 * A header that starts by defining those of its library's macros that it mentions, or undefined where it mentions
 * none. So they reach every compiler that finds the header, and no code that does not include it.
 */
export function withDefines(header: Buffer, defines: Defines): Buffer | undefined {
  const text = header.toString('latin1');
  const lines = Object.entries(defines)
    .filter(([name]) => new RegExp(`\\b${name}\\b`).test(text))
    .map(([name, value]) => `#ifndef ${name}\n#define ${name} ${value}\n#endif\n`);
  if (lines.length === 0) return undefined;
  const byteOrderMark = text.startsWith('\xef\xbb\xbf') ? 3 : 0;
  return Buffer.concat([Buffer.from(`${lines.join('')}#line 1\n`), header.subarray(byteOrderMark)]);
}
