/* Sends a request from a client session to a server session, in memory. */
#undef NDEBUG
#include <assert.h>
#include <nghttp2/nghttp2.h>
#include <string.h>

#define HEADER(name, value) \
  { (uint8_t *)name, (uint8_t *)value, sizeof name - 1, sizeof value - 1, NGHTTP2_NV_FLAG_NONE }

static char path[32];

static int on_header(nghttp2_session *session, const nghttp2_frame *frame, const uint8_t *name,
                     size_t name_size, const uint8_t *value, size_t size, uint8_t flags,
                     void *unused) {
  if (strcmp((const char *)name, ":path") == 0 && size < sizeof path) memcpy(path, value, size);
  return 0;
}

int main(void) {
  nghttp2_session_callbacks *callbacks;
  nghttp2_session *client, *server;
  assert(nghttp2_session_callbacks_new(&callbacks) == 0);
  nghttp2_session_callbacks_set_on_header_callback(callbacks, on_header);
  assert(nghttp2_session_client_new(&client, callbacks, NULL) == 0);
  assert(nghttp2_session_server_new(&server, callbacks, NULL) == 0);

  const nghttp2_nv request[] = {HEADER(":method", "GET"), HEADER(":scheme", "https"),
                                HEADER(":authority", "device"), HEADER(":path", "/sensors/7")};
  assert(nghttp2_submit_settings(client, NGHTTP2_FLAG_NONE, NULL, 0) == 0);
  assert(nghttp2_submit_request2(client, NULL, request, 4, NULL, NULL) == 1);
  const uint8_t *bytes;
  for (nghttp2_ssize size; (size = nghttp2_session_mem_send2(client, &bytes)) > 0;)
    assert(nghttp2_session_mem_recv2(server, bytes, (size_t)size) == size);
  assert(strcmp(path, "/sensors/7") == 0);
  return 0;
}
