/* Configures lines, reads the settings back, and refuses what is no chip. No GPIO is needed. */
#undef NDEBUG
#include <assert.h>
#include <errno.h>
#include <gpiod.h>

int main(void) {
  const unsigned offsets[] = {4, 17};
  struct gpiod_line_settings *settings = gpiod_line_settings_new();
  struct gpiod_line_config *config = gpiod_line_config_new();
  assert(gpiod_line_settings_set_direction(settings, GPIOD_LINE_DIRECTION_OUTPUT) == 0);
  assert(gpiod_line_settings_set_bias(settings, 99) == -1 && errno == EINVAL);
  assert(gpiod_line_config_add_line_settings(config, offsets, 2, settings) == 0);
  assert(gpiod_line_config_get_num_configured_offsets(config) == 2);

  struct gpiod_line_settings *line = gpiod_line_config_get_line_settings(config, 17);
  assert(gpiod_line_settings_get_direction(line) == GPIOD_LINE_DIRECTION_OUTPUT);
  assert(!gpiod_line_config_get_line_settings(config, 5));
  assert(!gpiod_chip_open("/dev/null") && errno == ENODEV);
  return 0;
}
