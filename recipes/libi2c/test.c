/* Stands in for the kernel's driver, with a chip that has one register. */
#undef NDEBUG
#include <assert.h>
#include <errno.h>
#include <i2c/smbus.h>
#include <linux/i2c-dev.h>
#include <stdarg.h>

int ioctl(int file, unsigned request, ...) {
  static __u16 word;
  va_list list;
  va_start(list, request);
  struct i2c_smbus_ioctl_data *call = va_arg(list, struct i2c_smbus_ioctl_data *);
  va_end(list);
  assert(request == I2C_SMBUS && call->size == I2C_SMBUS_WORD_DATA);
  if (call->command != 5) return errno = ENXIO, -1;
  if (call->read_write == I2C_SMBUS_WRITE) word = call->data->word;
  else call->data->word = word;
  return 0;
}

int main(void) {
  assert(i2c_smbus_write_word_data(-1, 5, 0xbeef) == 0 && i2c_smbus_read_word_data(-1, 5) == 0xbeef);
  assert(i2c_smbus_read_word_data(-1, 6) == -ENXIO);
  return 0;
}
