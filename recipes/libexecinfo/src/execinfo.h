#ifndef _EXECINFO_H
#define _EXECINFO_H

#ifdef __cplusplus
extern "C" {
#endif

/* Stores the return addresses of up to `size` calls, the innermost first, and returns their number. */
int backtrace(void **frames, int size);

/* Describes each address. Free the array, and not its strings. */
char **backtrace_symbols(void *const *frames, int count);

/* Writes a line for each address. It allocates nothing. */
void backtrace_symbols_fd(void *const *frames, int count, int fd);

#ifdef __cplusplus
}
#endif

#endif
