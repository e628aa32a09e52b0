/* Parses JSON, changes it and prints it. */
#undef NDEBUG
#include <assert.h>
#include <jansson.h>
#include <string.h>

int main(void) {
  json_error_t error;
  json_t *root = json_loads("{\"b\": [5000000000, 2.5], \"a\": \"\\u0041\"}", 0, &error);
  json_t *list = json_object_get(root, "b");
  assert(json_integer_value(json_array_get(list, 0)) == 5000000000LL);
  assert(json_array_append_new(list, json_true()) == 0);
  assert(strcmp(json_dumps(root, JSON_COMPACT | JSON_SORT_KEYS),
                "{\"a\":\"A\",\"b\":[5000000000,2.5,true]}") == 0);
  assert(!json_loads("[1,\n]", 0, &error) && error.line == 2);
  return 0;
}
