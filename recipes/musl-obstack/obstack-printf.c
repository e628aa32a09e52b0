#include <stdio.h>

#include "obstack.h"

int obstack_vprintf(struct obstack *obstack, const char *format, va_list arguments) {
  va_list again;
  va_copy(again, arguments);
  int length = vsnprintf(NULL, 0, format, again);
  va_end(again);
  if (length < 0) return length;
  /* The final zero is written, but is no part of the object. */
  obstack_make_room(obstack, (size_t)length + 1);
  vsnprintf(obstack_next_free(obstack), (size_t)length + 1, format, arguments);
  obstack_blank_fast(obstack, length);
  return length;
}

int obstack_printf(struct obstack *obstack, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int length = obstack_vprintf(obstack, format, arguments);
  va_end(arguments);
  return length;
}
