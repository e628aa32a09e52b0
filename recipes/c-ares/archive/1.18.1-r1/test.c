/* Builds a DNS query, turns it into a reply and parses that. Nothing is sent. */
#undef NDEBUG
#include <assert.h>
#include <ares.h>
#include <string.h>

int main(void) {
  enum { CLASS_IN = 1, TYPE_A = 1 };
  static const unsigned char answer[] = {0xc0, 12, 0, 1, 0, 1, 0, 0, 1, 44, 0, 4, 192, 0, 2, 7};
  unsigned char *query, reply[64];
  int size, count = 1;
  assert(ares_library_init(ARES_LIB_INIT_ALL) == ARES_SUCCESS);
  assert(ares_create_query("pump.test", CLASS_IN, TYPE_A, 7, 1, &query, &size, 0) == ARES_SUCCESS);
  assert(size == 27 && memcmp(query + 12, "\4pump\4test", 11) == 0);

  memcpy(reply, query, size);
  memcpy(reply + size, answer, sizeof answer);
  reply[2] |= 0x80; /* a response */
  reply[7] = 1;     /* with one answer */
  struct ares_addrttl address;
  assert(ares_parse_a_reply(reply, size + sizeof answer, NULL, &address, &count) == ARES_SUCCESS);
  assert(count == 1 && address.ttl == 300 && memcmp(&address.ipaddr, answer + 12, 4) == 0);
  return 0;
}
