/* Parses a document, refuses a broken one, and generates another. */
#undef NDEBUG
#include <assert.h>
#include <string.h>
#include <yajl/yajl_gen.h>
#include <yajl/yajl_tree.h>
#include <yajl/yajl_version.h>

int main(void) {
  const char *path[] = {"a", "b", NULL};
  yajl_val found = yajl_tree_get(yajl_tree_parse("{\"a\": {\"b\": 42}}", NULL, 0), path, yajl_t_number);
  assert(found && YAJL_GET_INTEGER(found) == 42 && !yajl_tree_parse("[1,", NULL, 0));
  yajl_gen out = yajl_gen_alloc(NULL);
  yajl_gen_array_open(out);
  yajl_gen_integer(out, 5000000000);
  yajl_gen_string(out, (const unsigned char *)"\n", 1);
  yajl_gen_array_close(out);
  const unsigned char *text;
  size_t size;
  yajl_gen_get_buf(out, &text, &size);
  assert(strcmp((const char *)text, "[5000000000,\"\\n\"]") == 0 && yajl_version() == 20100);
  return 0;
}
