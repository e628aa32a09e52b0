/* Writes the header of a swap area to a file, and has it identified. */
#undef NDEBUG
#include <assert.h>
#include <blkid/blkid.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

int main(void) {
  static char image[1 << 20];
  memcpy(image + 1024, (uint32_t[]){1, 255}, 8);
  strcpy(image + 1052, "spare");
  memcpy(image + 4086, "SWAPSPACE2", 10);
  FILE *file = fopen("swap.img", "wb");
  assert(fwrite(image, sizeof image, 1, file) == 1 && fclose(file) == 0);
  blkid_probe probe = blkid_new_probe_from_filename("swap.img");
  assert(probe && blkid_do_safeprobe(probe) == 0);
  const char *value;
  assert(blkid_probe_lookup_value(probe, "TYPE", &value, NULL) == 0 && strcmp(value, "swap") == 0);
  assert(blkid_probe_lookup_value(probe, "LABEL", &value, NULL) == 0 && strcmp(value, "spare") == 0);
  blkid_free_probe(probe);
  return 0;
}
