/* Looks up names of events, and describes a device that has one axis. */
#undef NDEBUG
#include <assert.h>
#include <libevdev/libevdev.h>
#include <string.h>

int main(void) {
  assert(libevdev_event_code_from_name(EV_KEY, "KEY_A") == 30);
  assert(strcmp(libevdev_event_code_get_name(EV_KEY, 0x110), "BTN_LEFT") == 0);
  /* The kernel's size, whatever that of time_t. */
  assert(sizeof(struct input_event) == 2 * sizeof(long) + 8);
  struct libevdev *device = libevdev_new();
  assert(libevdev_enable_event_code(device, EV_ABS, ABS_X, &(struct input_absinfo){.maximum = 1023}) == 0);
  assert(libevdev_get_abs_maximum(device, ABS_X) == 1023 && !libevdev_has_event_code(device, EV_ABS, ABS_Y));
  libevdev_free(device);
  return 0;
}
