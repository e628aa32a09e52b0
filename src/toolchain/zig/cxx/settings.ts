/** What libc++'s own build would write into `__config_site`, which Zig's copy leaves to its compiler driver. */
const DEFAULTS: Readonly<Record<string, string>> = {
  _LIBCPP_ABI_VERSION: '1',
  _LIBCPP_ABI_NAMESPACE: '__1',
  _LIBCPP_ABI_FORCE_ITANIUM: '0',
  _LIBCPP_ABI_FORCE_MICROSOFT: '0',
  _LIBCPP_HAS_THREADS: '1',
  _LIBCPP_HAS_THREAD_API_PTHREAD: '0',
  _LIBCPP_HAS_THREAD_API_EXTERNAL: '0',
  _LIBCPP_HAS_THREAD_API_WIN32: '0',
  _LIBCPP_HAS_MONOTONIC_CLOCK: '1',
  _LIBCPP_HAS_TERMINAL: '1',
  _LIBCPP_HAS_MUSL_LIBC: '0',
  _LIBCPP_HAS_VENDOR_AVAILABILITY_ANNOTATIONS: '0',
  _LIBCPP_HAS_FILESYSTEM: '1',
  _LIBCPP_HAS_RANDOM_DEVICE: '1',
  _LIBCPP_HAS_LOCALIZATION: '1',
  _LIBCPP_HAS_UNICODE: '1',
  _LIBCPP_HAS_WIDE_CHARACTERS: '1',
  _LIBCPP_HAS_TIME_ZONE_DATABASE: '0',
  _LIBCPP_INSTRUMENTED_WITH_ASAN: '0',
  _LIBCPP_PSTL_BACKEND_SERIAL: '',
  _LIBCPP_HARDENING_MODE_DEFAULT: '_LIBCPP_HARDENING_MODE_NONE',
};

/** A `__config` to be found ahead of libc++'s, so that C programs see none of these macros. */
export function cxxConfigHeader(settings: Readonly<Record<string, string>> = {}): string {
  const lines = Object.entries({ ...DEFAULTS, ...settings }).map(([name, value]) => `#define ${name} ${value}`.trim());
  const guarded = [
    '#ifndef _TSPKG_CXX_CONFIG',
    '#define _TSPKG_CXX_CONFIG',
    ...lines,
    '#include_next <__config>',
    '#endif',
  ];
  return `${guarded.join('\n')}\n`;
}
