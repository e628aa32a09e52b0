/* Parses JSON, changes it and prints it. */
#undef NDEBUG
#include <assert.h>
#include <json-c/json.h>
#include <string.h>

int main(void) {
  json_object *root = json_tokener_parse("{\"a\": \"\\u0041\", \"b\": [5000000000, 2.5]}"), *value;
  assert(json_pointer_get(root, "/b/0", &value) == 0);
  assert(json_object_get_int64(value) == 5000000000LL);
  assert(json_object_object_add(root, "c", json_object_new_double(0.25)) == 0);
  assert(strcmp(json_object_to_json_string_ext(root, JSON_C_TO_STRING_PLAIN),
                "{\"a\":\"A\",\"b\":[5000000000,2.5],\"c\":0.25}") == 0);
  assert(!json_tokener_parse("{\"a\" 1}"));
  return 0;
}
