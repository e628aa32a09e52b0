/* A client and a server on the loopback interface shake hands and pass a message. */
#undef NDEBUG
#include <assert.h>
#include <libwebsockets.h>
#include <string.h>

static int received;

static int callback(struct lws *socket, enum lws_callback_reasons reason, void *user, void *in, size_t size) {
  assert(reason != LWS_CALLBACK_CLIENT_CONNECTION_ERROR);
  if (reason == LWS_CALLBACK_CLIENT_ESTABLISHED) lws_callback_on_writable(socket);
  if (reason == LWS_CALLBACK_CLIENT_WRITEABLE) {
    unsigned char frame[LWS_PRE + 5];
    assert(lws_write(socket, memcpy(frame + LWS_PRE, "hello", 5), 5, LWS_WRITE_TEXT) == 5);
  }
  if (reason == LWS_CALLBACK_RECEIVE) {
    assert(size == 5 && memcmp(in, "hello", 5) == 0);
    received = 1;
  }
  return 0;
}

int main(void) {
  lws_set_log_level(LLL_ERR, NULL);
  const struct lws_protocols protocols[] = {{"test", callback}, {NULL}};
  struct lws_context *context = lws_create_context(&(struct lws_context_creation_info){
      .iface = "127.0.0.1", .protocols = protocols, .vhost_name = "test", .http_proxy_address = "", .uid = -1, .gid = -1,
      .options = LWS_SERVER_OPTION_DISABLE_IPV6});
  assert(context);
  assert(lws_client_connect_via_info(&(struct lws_client_connect_info){
      .context = context, .address = "127.0.0.1", .host = "127.0.0.1", .path = "/", .protocol = "test",
      .port = lws_get_vhost_listen_port(lws_get_vhost_by_name(context, "test"))}));
  while (!received) assert(lws_service(context, 0) >= 0);
  lws_context_destroy(context);
  return 0;
}
