import { TspkgError } from '../../errors.ts';
import type { Libc } from '../../target/table.ts';
import type { Target } from '../../target/target.ts';
import { glibc } from './linux/glibc.ts';
import { musl } from './linux/musl.ts';
import type { Platform } from './platform.ts';

const PLATFORMS: Partial<Record<Libc, Platform>> = {
  glibc,
  musl,
};

export function platformOf(target: Target): Platform {
  const platform = PLATFORMS[target.libc];
  if (platform) return platform;
  throw new TspkgError('unsupported-target', `the zig toolchain has no C library for ${target.name}`, {
    hint: 'choose another toolchain for it, as with `--toolchain gcc`',
  });
}
