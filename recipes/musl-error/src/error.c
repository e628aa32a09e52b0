#define _GNU_SOURCE
#include "error.h"
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

unsigned error_message_count;
int error_one_per_line;
void (*error_print_progname)(void);

static void report(int code, const char *file, unsigned line, const char *format, va_list arguments) {
  fflush(stdout);
  flockfile(stderr);
  if (error_print_progname) error_print_progname();
  else fprintf(stderr, file ? "%s:" : "%s: ", program_invocation_name);
  if (file) fprintf(stderr, "%s:%u: ", file, line);
  vfprintf(stderr, format, arguments);
  if (code) fprintf(stderr, ": %s", strerror(code));
  fputc('\n', stderr);
  error_message_count++;
  funlockfile(stderr);
}

void error(int status, int code, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  report(code, NULL, 0, format, arguments);
  va_end(arguments);
  if (status) exit(status);
}

void error_at_line(int status, int code, const char *file, unsigned line, const char *format, ...) {
  static const char *last_file;
  static unsigned last_line;
  if (!(error_one_per_line && file && last_file && line == last_line && strcmp(file, last_file) == 0)) {
    va_list arguments;
    va_start(arguments, format);
    report(code, file, line, format, arguments);
    va_end(arguments);
  }
  last_file = file, last_line = line;
  if (status) exit(status);
}
