/* Grows an object past several chunks, and frees back to an earlier one. */
#undef NDEBUG
#include <assert.h>
#include <obstack.h>
#include <stdlib.h>
#include <string.h>

#define obstack_chunk_alloc malloc
#define obstack_chunk_free free

int main(void) {
  struct obstack stack;
  obstack_init(&stack);
  char *first = obstack_copy0(&stack, "first", 5);
  for (int i = 0; i < 5000; i++) assert(obstack_printf(&stack, "%04d,", i) == 5);
  assert(obstack_object_size(&stack) == 25000);
  obstack_1grow(&stack, 0);
  char *numbers = obstack_finish(&stack);
  assert(strncmp(numbers, "0000,0001,", 10) == 0 && strcmp(numbers + 24990, "4998,4999,") == 0);
  obstack_free(&stack, numbers);
  assert(strcmp(first, "first") == 0);
  obstack_free(&stack, NULL);
  return 0;
}
