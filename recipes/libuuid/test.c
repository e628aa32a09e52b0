/* Checks the name-based UUID that RFC 9562 gives, and makes random ones. */
#undef NDEBUG
#include <assert.h>
#include <string.h>
#include <uuid/uuid.h>

int main(void) {
  uuid_t a, b;
  char text[UUID_STR_LEN];
  uuid_generate_sha1(a, *uuid_get_template("dns"), "www.example.com", 15);
  uuid_unparse_lower(a, text);
  assert(strcmp(text, "2ed6657d-e927-568b-95e1-2665a8aea6a2") == 0);
  assert(uuid_parse(text, b) == 0 && uuid_compare(a, b) == 0 && uuid_parse("2ed6657d", b) == -1);
  uuid_generate_random(a);
  uuid_generate_random(b);
  assert(uuid_type(a) == UUID_TYPE_DCE_RANDOM && uuid_compare(a, b) != 0);
  return 0;
}
