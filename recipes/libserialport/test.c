/* Fills in a port's settings, and checks that wrong arguments are refused. It opens no port. */
#undef NDEBUG
#include <assert.h>
#include <libserialport.h>

int main(void) {
  struct sp_port_config *config;
  int rate;
  enum sp_rts rts;
  assert(sp_new_config(&config) == SP_OK && sp_get_config_baudrate(config, &rate) == SP_OK && rate == -1);
  assert(sp_set_config_baudrate(config, 115200) == SP_OK && sp_get_config_baudrate(config, &rate) == SP_OK);
  assert(sp_set_config_flowcontrol(config, SP_FLOWCONTROL_RTSCTS) == SP_OK && sp_get_config_rts(config, &rts) == SP_OK);
  assert(rate == 115200 && rts == SP_RTS_FLOW_CONTROL);
  assert(sp_set_config_flowcontrol(config, 9) == SP_ERR_ARG && sp_open(0, SP_MODE_READ) == SP_ERR_ARG);
  sp_free_config(config);
  return 0;
}
