/* Passes in an anonymous contact, and expects it back with a tracking id. */
#undef NDEBUG
#include <assert.h>
#include <mtdev-plumbing.h>

int main(void) {
  struct mtdev *device = mtdev_new();
  assert(mtdev_init(device) == 0);
  mtdev_set_mt_event(device, ABS_MT_POSITION_X, 1);
  mtdev_set_mt_event(device, ABS_MT_POSITION_Y, 1);
  mtdev_set_abs_maximum(device, ABS_MT_TRACKING_ID, 65535);
  const int events[][3] = {
      {EV_ABS, ABS_MT_POSITION_X, 10}, {EV_ABS, ABS_MT_POSITION_Y, 20}, {EV_SYN, SYN_MT_REPORT}, {EV_SYN, SYN_REPORT}};
  for (int at = 0; at < 4; at++)
    mtdev_put_event(device, &(struct input_event){.type = events[at][0], .code = events[at][1], .value = events[at][2]});
  int tracked = 0, y = 0;
  while (!mtdev_empty(device)) {
    struct input_event event;
    mtdev_get_event(device, &event);
    if (event.code == ABS_MT_TRACKING_ID) tracked += event.value >= 0;
    if (event.code == ABS_MT_POSITION_Y) y = event.value;
  }
  assert(tracked == 1 && y == 20);
  return 0;
}
