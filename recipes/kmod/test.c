/* Resolves an alias and finds its options in a modprobe.d of its own. It loads no module. */
#undef NDEBUG
#include <assert.h>
#include <libkmod.h>
#include <stdio.h>
#include <string.h>

int main(void) {
  FILE *file = fopen("test.conf", "w");
  assert(fputs("alias sound-* my-codec\noptions my_codec rate=8000\n", file) >= 0 && fclose(file) == 0);
  struct kmod_ctx *context = kmod_new(".", (const char *[]){"test.conf", NULL});
  struct kmod_list *found = NULL;
  assert(context && kmod_module_new_from_lookup(context, "sound-0", &found) == 0 && found);
  struct kmod_module *module = kmod_module_get_module(found);
  assert(strcmp(kmod_module_get_name(module), "my_codec") == 0);
  assert(strcmp(kmod_module_get_options(module), "rate=8000") == 0);
  return 0;
}
