/* Connects to a socket of its own on loopback, which plays a broker and publishes a message. */
#undef NDEBUG
#include <assert.h>
#include <mosquitto.h>
#include <string.h>
#ifdef _WIN32
#include <ws2tcpip.h>
#else
#include <netinet/in.h>
#include <sys/socket.h>
#endif

static bool delivered;

static void on_message(struct mosquitto *client, void *unused,
                       const struct mosquitto_message *message) {
  assert(message->payloadlen == 2 && memcmp(message->payload, "on", 2) == 0);
  assert(mosquitto_topic_matches_sub("+/b", message->topic, &delivered) == MOSQ_ERR_SUCCESS);
}

int main(void) {
  assert(mosquitto_lib_init() == MOSQ_ERR_SUCCESS);
  struct sockaddr_in address = {.sin_family = AF_INET};
  socklen_t size = sizeof address;
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  int listener = (int)socket(AF_INET, SOCK_STREAM, 0);
  assert(bind(listener, (struct sockaddr *)&address, size) == 0 && listen(listener, 1) == 0);
  assert(getsockname(listener, (struct sockaddr *)&address, &size) == 0);

  struct mosquitto *client = mosquitto_new("pump", true, NULL);
  mosquitto_message_callback_set(client, on_message);
  assert(mosquitto_connect(client, "127.0.0.1", ntohs(address.sin_port), 60) == MOSQ_ERR_SUCCESS);
  int broker = (int)accept(listener, NULL, NULL);
  char hello[18];
  assert(recv(broker, hello, sizeof hello, MSG_WAITALL) == sizeof hello);
  assert(memcmp(hello, "\x10\x10\0\4MQTT\4\2\0\x3c\0\4pump", sizeof hello) == 0);

  /* CONNACK, then PUBLISH. */
  static const char reply[] = {0x20, 2, 0, 0, 0x30, 7, 0, 3, 'a', '/', 'b', 'o', 'n'};
  assert(send(broker, reply, sizeof reply, 0) == sizeof reply);
  for (int round = 0; round < 30 && !delivered; round++)
    assert(mosquitto_loop(client, 1000, 1) == MOSQ_ERR_SUCCESS);
  assert(delivered);
  return 0;
}
