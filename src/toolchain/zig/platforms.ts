import { TspkgError } from '../../base/errors.ts';
import type { Libc } from '../../model/target/table.ts';
import type { Target } from '../../model/target/target.ts';
import { freebsd } from './freebsd/freebsd.ts';
import { glibc } from './linux/glibc.ts';
import { musl } from './linux/musl.ts';
import { darwin } from './macos/darwin.ts';
import type { Platform } from './platform.ts';
import { wasi } from './wasi/wasi.ts';
import { mingw } from './windows/mingw.ts';

const PLATFORMS: Partial<Record<Libc, Platform>> = {
  darwin,
  freebsd,
  glibc,
  mingw,
  musl,
  wasi,
};

export function platformOf(target: Target): Platform {
  const platform = PLATFORMS[target.libc];
  if (platform) return platform;
  throw new TspkgError('unsupported-target', `the zig toolchain has no C library for ${target.name}`, {
    hint: 'choose another toolchain for it, as with `--toolchain gcc`',
  });
}
