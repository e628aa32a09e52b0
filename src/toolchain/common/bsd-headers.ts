/** The macros of `<sys/cdefs.h>` that programs use, by their definitions. */
const MACROS = [
  ...['__P(list) list', '__PMT(list) list', '__CONCAT(a, b) a##b', '__STRING(text) #text', '__ptr_t void *'],
  ...['__THROWNL __THROW', '__LEAF', '__flexarr []', '__restrict_arr', '__wur'],
  '__nonnull(list) __attribute__((__nonnull__ list))',
  '__always_inline __inline __attribute__((__always_inline__))',
  ...['const', 'malloc', 'noinline', 'pure', 'used', 'deprecated', 'warn_unused_result'].map(
    (name) => `__attribute_${name}__ __attribute__((__${name}__))`,
  ),
  '__attribute_maybe_unused__ __attribute__((__unused__))',
  '__glibc_likely(test) __builtin_expect((test), 1)',
  '__glibc_unlikely(test) __builtin_expect((test), 0)',
  '__GNUC_PREREQ(major, minor) (__GNUC__ * 1000 + __GNUC_MINOR__ >= (major) * 1000 + (minor))',
];

const FOR_C = ['__BEGIN_DECLS', '__END_DECLS', '__THROW __attribute__((__nothrow__))', '__NTH(head) __THROW head'];
const FOR_CXX = ['__BEGIN_DECLS extern "C" {', '__END_DECLS }', '__THROW throw()', '__NTH(head) head __THROW'];

/** Searched after every other folder, so a library or a C library that has such a header keeps its own. */
export const BSD_HEADERS = 'etc/include';

/** musl has no `<sys/cdefs.h>`, and programs that were written on glibc or a BSD include it with no test. */
export const CDEFS = {
  [`${BSD_HEADERS}/sys/cdefs.h`]: `#ifndef _SYS_CDEFS_H
#define _SYS_CDEFS_H 1
#include <features.h>
#ifdef __cplusplus
${defines(FOR_CXX)}#else
${defines(FOR_C)}#endif
${defines(MACROS)}#endif
`,
};

function defines(macros: readonly string[]): string {
  return macros.map((macro) => `#ifndef ${/^\w+/.exec(macro)}\n#define ${macro}\n#endif\n`).join('');
}
