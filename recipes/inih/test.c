/* Parses a section with a comment, and reports the line of a mistake. */
#undef NDEBUG
#include <assert.h>
#include <ini.h>
#include <string.h>

static int found(void *text, const char *section, const char *name, const char *value) {
  sprintf((char *)text + strlen(text), "%s.%s=%s,", section, name, value);
  return 1;
}

int main(void) {
  char text[64] = "";
  assert(ini_parse_string("[net]\nport = 80 ; usual\nname: a b\nwrong\n", found, text) == 4);
  assert(strcmp(text, "net.port=80,net.name=a b,") == 0);
  return 0;
}
