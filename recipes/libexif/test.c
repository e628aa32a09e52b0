/* Reads the orientation from a block of EXIF data. */
#undef NDEBUG
#include <assert.h>
#include <libexif/exif-data.h>
#include <string.h>

int main(void) {
  const unsigned char block[] = "Exif\0\0MM\0*\0\0\0\x08\0\1\x01\x12\0\3\0\0\0\1\0\6\0\0\0\0\0\0";
  ExifData *data = exif_data_new_from_data(block, sizeof block - 1);
  ExifEntry *entry = exif_content_get_entry(data->ifd[EXIF_IFD_0], EXIF_TAG_ORIENTATION);
  assert(entry && exif_get_short(entry->data, exif_data_get_byte_order(data)) == 6);
  char text[32];
  assert(strcmp(exif_entry_get_value(entry, text, sizeof text), "Right-top") == 0);
  return 0;
}
