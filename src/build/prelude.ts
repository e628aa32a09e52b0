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
