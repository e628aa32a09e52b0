/* Parses a request with a body in chunks, and refuses one with no method. */
#undef NDEBUG
#include <assert.h>
#include <http_parser.h>
#include <string.h>

static char body[16];

static int on_body(http_parser *parser, const char *text, size_t size) {
  strncat(body, text, size);
  return 0;
}

int main(void) {
  const char request[] = "POST /a HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nhe\r\n3\r\nllo\r\n0\r\n\r\n";
  http_parser_settings settings = {.on_body = on_body};
  http_parser parser;
  http_parser_init(&parser, HTTP_REQUEST);
  assert(http_parser_execute(&parser, &settings, request, strlen(request)) == strlen(request));
  assert(parser.method == HTTP_POST && strcmp(body, "hello") == 0);
  http_parser_execute(&parser, &settings, "/a\r\n", 4);
  assert(HTTP_PARSER_ERRNO(&parser) == HPE_INVALID_METHOD);
  return 0;
}
