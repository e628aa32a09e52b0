/* Serves one request on the loopback interface. */
#undef NDEBUG
#include <assert.h>
#include <microhttpd.h>
#include <string.h>
#ifndef _WIN32
#include <netinet/in.h>
#endif

static enum MHD_Result answer(void *data, struct MHD_Connection *connection, const char *url, const char *method,
                              const char *version, const char *upload, size_t *size, void **state) {
  const char *name = MHD_lookup_connection_value(connection, MHD_GET_ARGUMENT_KIND, "name");
  assert(name && strcmp(url, "/echo") == 0);
  struct MHD_Response *response = MHD_create_response_from_buffer_copy(strlen(name), name);
  enum MHD_Result result = MHD_queue_response(connection, MHD_HTTP_OK, response);
  MHD_destroy_response(response);
  return result;
}

int main(void) {
  struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
  struct MHD_Daemon *server = MHD_start_daemon(MHD_USE_AUTO_INTERNAL_THREAD, 0, NULL, NULL, answer, NULL,
                                               MHD_OPTION_SOCK_ADDR, &address, MHD_OPTION_END);
  assert(server);
  address.sin_port = htons(MHD_get_daemon_info(server, MHD_DAEMON_INFO_BIND_PORT)->port);
  MHD_socket client = socket(AF_INET, SOCK_STREAM, 0);
  assert(connect(client, (struct sockaddr *)&address, sizeof address) == 0);
  const char request[] = "GET /echo?name=a%20b HTTP/1.0\r\n\r\n";
  assert(send(client, request, sizeof request - 1, 0) == sizeof request - 1);
  char reply[512] = "";
  for (int at = 0, got; (got = recv(client, reply + at, sizeof reply - 1 - at, 0)) > 0;) at += got;
  assert(strstr(reply, " 200 OK\r\n") && strstr(reply, "\r\n\r\na b"));
  MHD_stop_daemon(server);
  return 0;
}
