/* Reads an attribute from a file that stands in for one of sysfs. */
#undef NDEBUG
#include <assert.h>
#include <stdio.h>
#include <string.h>
#include <sysfs/libsysfs.h>

int main(void) {
  FILE *file = fopen("speed", "w");
  assert(fputs("1000\n", file) >= 0 && fclose(file) == 0);
  struct sysfs_attribute *attribute = sysfs_open_attribute("./speed");
  assert(attribute && strcmp(attribute->name, "speed") == 0);
  assert(sysfs_read_attribute(attribute) == 0 && attribute->len == 5 && strcmp(attribute->value, "1000\n") == 0);
  sysfs_close_attribute(attribute);
  return 0;
}
