/* Fetches a chunked HTTP response from a socket of its own on loopback. */
#undef NDEBUG
#include <assert.h>
#include <curl/curl.h>
#include <stdio.h>
#include <string.h>
#ifndef _WIN32
#include <netinet/in.h>
#endif

static char body[32];

static size_t collect(char *data, size_t one, size_t size, void *unused) {
  assert(strlen(body) + size < sizeof body);
  strncat(body, data, size);
  return size;
}

static curl_socket_t listen_on_loopback(long *port) {
  struct sockaddr_in address = {.sin_family = AF_INET};
  curl_socklen_t size = sizeof address;
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  curl_socket_t listener = socket(AF_INET, SOCK_STREAM, 0);
  assert(bind(listener, (struct sockaddr *)&address, size) == 0 && listen(listener, 1) == 0);
  assert(getsockname(listener, (struct sockaddr *)&address, &size) == 0);
  *port = ntohs(address.sin_port);
  return listener;
}

/* Curl calls this once it has connected, so one thread can play both sides. */
static int answer(void *listener, char *peer, char *self, int peer_port, int self_port) {
  static const char reply[] = "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n"
                              "3\r\nhel\r\n2\r\nlo\r\n0\r\n\r\n";
  curl_socket_t connection = accept(*(curl_socket_t *)listener, NULL, NULL);
  assert(send(connection, reply, sizeof reply - 1, 0) == sizeof reply - 1);
  return CURL_PREREQFUNC_OK;
}

int main(void) {
  long port, status;
  assert(curl_global_init(CURL_GLOBAL_DEFAULT) == CURLE_OK);
  curl_socket_t listener = listen_on_loopback(&port);
  CURL *curl = curl_easy_init();
  curl_easy_setopt(curl, CURLOPT_URL, "http://127.0.0.1/");
  curl_easy_setopt(curl, CURLOPT_PORT, port);
  curl_easy_setopt(curl, CURLOPT_PROXY, "");
  curl_easy_setopt(curl, CURLOPT_TIMEOUT, 60L);
  curl_easy_setopt(curl, CURLOPT_PREREQFUNCTION, answer);
  curl_easy_setopt(curl, CURLOPT_PREREQDATA, &listener);
  curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, collect);
  assert(curl_easy_perform(curl) == CURLE_OK);
  curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
  assert(status == 200 && strcmp(body, "hello") == 0);
  puts(curl_version());
  return 0;
}
