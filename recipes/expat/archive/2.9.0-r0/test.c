/* Parses a document with an entity, and refuses one whose tags do not match. */
#undef NDEBUG
#include <assert.h>
#include <expat.h>
#include <string.h>

static char seen[64];

static void XMLCALL on_start(void *unused, const char *name, const char **attributes) {
  strcat(seen, name);
  if (attributes[0]) strcat(seen, attributes[1]);
}

int main(void) {
  const char *good = "<a><b v='&lt;&#49;'/><c/></a>", *bad = "<a><b></a>";
  XML_Parser parser = XML_ParserCreate(NULL);
  XML_SetStartElementHandler(parser, on_start);
  assert(XML_Parse(parser, good, (int)strlen(good), 1) == XML_STATUS_OK);
  assert(strcmp(seen, "ab<1c") == 0);

  XML_ParserReset(parser, NULL);
  assert(XML_Parse(parser, bad, (int)strlen(bad), 1) == XML_STATUS_ERROR);
  assert(XML_GetErrorCode(parser) == XML_ERROR_TAG_MISMATCH);
  return 0;
}
