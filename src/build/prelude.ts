import { shellQuote } from '../base/text/shell.ts';
import type { Toolchain } from '../step/toolchain.ts';

/** The toolchain with some shell that runs before its C and C++ compilers. */
export function withCompilerPrelude(toolchain: Toolchain, prelude: string): Toolchain {
  return {
    ...toolchain,
    layout(place) {
      const layout = toolchain.layout(place);
      const launchers = layout.launchers.map((each) =>
        ['cc', 'c++'].includes(each.name) ? { ...each, prelude: [prelude, each.prelude ?? ''].join('\n') } : each,
      );
      return { ...layout, launchers };
    },
  };
}

/** The toolchain with compilers that pass over these flags. */
export function withoutFlags(toolchain: Toolchain, flags: readonly string[] = []): Toolchain {
  if (flags.length === 0) return toolchain;
  const pattern = flags.map(shellQuote).join('|');
  return withCompilerPrelude(
    toolchain,
    `for word; do shift; case $word in ${pattern}) ;; *) set -- "$@" "$word" ;; esac; done`,
  );
}
