/* Starts the library, runs its event loop and parses a descriptor. No device is needed. */
#undef NDEBUG
#include <assert.h>
#include <libusb.h>
#include <string.h>

int main(void) {
  libusb_context *context;
#ifdef __linux__
  /* A container may have no USB file system to scan. */
  assert(libusb_set_option(NULL, LIBUSB_OPTION_NO_DEVICE_DISCOVERY) == 0);
#endif
  assert(libusb_init(&context) == 0);
  assert(libusb_handle_events_timeout(context, &(struct timeval){0, 1000}) == 0);

  static unsigned char extra[] = {6, LIBUSB_DT_SS_ENDPOINT_COMPANION, 15, 0, 0x00, 0x04};
  struct libusb_endpoint_descriptor endpoint = {.extra = extra, .extra_length = sizeof extra};
  struct libusb_ss_endpoint_companion_descriptor *companion;
  assert(libusb_get_ss_endpoint_companion_descriptor(context, &endpoint, &companion) == 0);
  assert(companion->bMaxBurst == 15 && companion->wBytesPerInterval == 1024);
  assert(strcmp(libusb_error_name(LIBUSB_ERROR_PIPE), "LIBUSB_ERROR_PIPE") == 0);
  libusb_exit(context);
  return 0;
}
