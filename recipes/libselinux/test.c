/* Looks up the labels of paths in a file_contexts of its own. The system need not have SELinux. */
#undef NDEBUG
#include <assert.h>
#include <selinux/context.h>
#include <selinux/label.h>
#include <stdio.h>
#include <string.h>

int main(void) {
  FILE *file = fopen("file_contexts", "w");
  assert(fputs("/.* u:r:any_t:s0\n/srv(/.*)?\\.html u:r:web_t:s0\n", file) >= 0 && fclose(file) == 0);
  struct selabel_handle *labels = selabel_open(SELABEL_CTX_FILE, &(struct selinux_opt){SELABEL_OPT_PATH, "file_contexts"}, 1);
  char *label;
  assert(labels && selabel_lookup_raw(labels, &label, "/srv/a/b.html", 0) == 0);
  assert(strcmp(context_type_get(context_new(label)), "web_t") == 0);
  assert(selabel_lookup_raw(labels, &label, "/srv/a/b.txt", 0) == 0 && strcmp(label, "u:r:any_t:s0") == 0);
  selabel_close(labels);
  return 0;
}
