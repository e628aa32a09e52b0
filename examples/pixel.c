/* Writes one pixel as a PNG in memory and reads it back, which takes both libpng and zlib. */
#include <png.h>
#include <stdio.h>

int main(void) {
  const png_byte orange[3] = {255, 128, 0};
  png_byte file[256], pixel[3];
  png_alloc_size_t size = sizeof file;
  png_image out = {.version = PNG_IMAGE_VERSION, .width = 1, .height = 1, .format = PNG_FORMAT_RGB};
  png_image in = {.version = PNG_IMAGE_VERSION};

  if (!png_image_write_to_memory(&out, file, &size, 0, orange, 0, NULL)) return 1;
  if (!png_image_begin_read_from_memory(&in, file, size)) return 1;
  if (!png_image_finish_read(&in, NULL, pixel, 0, NULL)) return 1;
  printf("#%02x%02x%02x\n", pixel[0], pixel[1], pixel[2]);
  return 0;
}
