/* Writes a configuration to a file, reads it back, and refuses a wrong one. */
#undef NDEBUG
#include <assert.h>
#include <libconfig.h>
#include <string.h>

int main(void) {
  config_t config;
  config_init(&config);
  assert(config_read_string(&config, "net = { name = \"a\" \"b\"; ports = [80, 0x1bb]; big = 5000000000L; f = 1.5; };"));
  assert(config_write_file(&config, "test.cfg") && config_read_file(&config, "test.cfg"));
  const char *name;
  int port;
  long long big;
  double number;
  assert(config_lookup_string(&config, "net.name", &name) && strcmp(name, "ab") == 0);
  assert(config_lookup_int(&config, "net.ports.[1]", &port) && port == 443);
  assert(config_lookup_int64(&config, "net.big", &big) && big == 5000000000);
  assert(config_lookup_float(&config, "net.f", &number) && number == 1.5);
  assert(!config_read_string(&config, "a = 1;\nb = ;") && config_error_line(&config) == 2);
  config_destroy(&config);
  return 0;
}
