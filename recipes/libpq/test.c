/* Parses a connection URI, hashes a password and decodes a value, none of which needs a server. */
#undef NDEBUG
#include <assert.h>
#include <libpq-fe.h>
#include <string.h>

static const char *option(PQconninfoOption *options, const char *keyword) {
  while (strcmp(options->keyword, keyword) != 0) options++;
  return options->val;
}

int main(void) {
  PQconninfoOption *options = PQconninfoParse("postgresql://ann@db.example:5433/my%20db", NULL);
  assert(options && strcmp(option(options, "port"), "5433") == 0 && strcmp(option(options, "dbname"), "my db") == 0);
  /* The MD5 of "abc". */
  assert(strcmp(PQencryptPassword("ab", "c"), "md5900150983cd24fb0d6963f7d28e17f72") == 0);
  size_t size;
  assert(memcmp(PQunescapeBytea((const unsigned char *)"\\x00ff", &size), "\0\xff", 2) == 0 && size == 2);
  assert(pg_char_to_encoding("UTF8") == 6);
  /* A wrong option is refused before any connection is tried. */
  PGconn *connection = PQconnectdb("wrong=1");
  assert(PQstatus(connection) == CONNECTION_BAD && strstr(PQerrorMessage(connection), "\"wrong\""));
  PQfinish(connection);
  return 0;
}
