import { TspkgError } from '../base/errors.ts';
import { isPlain, type Profile } from '../model/profile.ts';
import type { Toolchain } from '../step/toolchain.ts';

/** Every compile and link of this toolchain has the profile's flags ahead of the caller's own, whoever starts it. */
export function withProfile(toolchain: Toolchain, given: Profile): Toolchain {
  const { family, target, runtimes = [] } = toolchain;
  const lacking = runtimes.find(({ flag, step }) => !step && given.cflags.some((each) => flag.test(each)));
  if (lacking?.refusal) {
    const { message, hint } = lacking.refusal;
    throw new TspkgError('no-runtime', `the profile ${given.name} cannot be used: ${message}`, { hint });
  }
  const profile = {
    name: given.name,
    // GCC knows -Oz only from 12 on.
    cflags: given.cflags.map((flag) => (flag === '-Oz' && family === 'gcc' ? '-Os' : flag)),
    ldflags: given.ldflags.map((flag) => (target.os === 'macos' ? flag.replace('--gc-sections', '-dead_strip') : flag)),
  };
  if (isPlain(profile)) return { ...toolchain, profile };
  return {
    ...toolchain,
    profile,
    layout: ({ compileFlags, linkFlags = [], ...place }) =>
      toolchain.layout({
        ...place,
        compileFlags: [...profile.cflags, ...compileFlags],
        linkFlags: [...profile.ldflags, ...linkFlags],
      }),
  };
}
