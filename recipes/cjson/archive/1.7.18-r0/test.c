/* Parses JSON, patches it and prints it. */
#undef NDEBUG
#include <assert.h>
#include <cjson/cJSON.h>
#include <cjson/cJSON_Utils.h>
#include <string.h>

int main(void) {
  cJSON *root = cJSON_Parse("{\"a\": \"\\u0041\", \"b\": [1, 2.5]}");
  assert(cJSON_GetArrayItem(cJSON_GetObjectItem(root, "b"), 1)->valuedouble == 2.5);
  root = cJSONUtils_MergePatch(root, cJSON_Parse("{\"c\": true}"));
  assert(strcmp(cJSON_PrintUnformatted(root), "{\"a\":\"A\",\"b\":[1,2.5],\"c\":true}") == 0);
  assert(!cJSON_Parse("{\"a\" 1}"));
  return 0;
}
