/* Reads two registers over Modbus TCP from a server of its own on loopback. */
#undef NDEBUG
#include <assert.h>
#include <modbus.h>
#include <string.h>
#ifdef _WIN32
#include <ws2tcpip.h>
#else
#include <netinet/in.h>
#include <sys/socket.h>
#endif

int main(void) {
  modbus_t *server = modbus_new_tcp("127.0.0.1", 0);
  int listener = modbus_tcp_listen(server, 1);
  struct sockaddr_in address;
  socklen_t size = sizeof address;
  assert(getsockname(listener, (struct sockaddr *)&address, &size) == 0);
  modbus_t *client = modbus_new_tcp("127.0.0.1", ntohs(address.sin_port));
  modbus_set_response_timeout(client, 60, 0);
  assert(modbus_connect(client) == 0 && modbus_tcp_accept(server, &listener) >= 0);

  modbus_mapping_t *memory = modbus_mapping_new(0, 0, 8, 0);
  memory->tab_registers[3] = 0x1234;
  memory->tab_registers[4] = 0xabcd;
  const uint8_t request[] = {0xff, MODBUS_FC_READ_HOLDING_REGISTERS, 0, 3, 0, 2};
  uint8_t frame[MODBUS_TCP_MAX_ADU_LENGTH];
  assert(modbus_send_raw_request(client, request, sizeof request) == 12);
  assert(modbus_receive(server, frame) == 12 && modbus_reply(server, frame, 12, memory) == 13);
  assert(modbus_receive_confirmation(client, frame) == 13);
  assert(memcmp(frame + 7, "\x03\x04\x12\x34\xab\xcd", 6) == 0);
  return 0;
}
