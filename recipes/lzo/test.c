/* Compresses and restores a buffer, and checks Adler-32's known answer. */
#undef NDEBUG
#include <assert.h>
#include <lzo/lzo1x.h>
#include <string.h>

int main(void) {
  static unsigned char text[4096], packed[4500], copy[4096];
  static lzo_align_t work[LZO1X_1_MEM_COMPRESS / sizeof(lzo_align_t) + 1];
  assert(lzo_init() == LZO_E_OK && lzo_adler32(1, (const unsigned char *)"Wikipedia", 9) == 0x11e60398);
  for (size_t at = 0; at < sizeof text; at++) text[at] = at % 7;
  lzo_uint size, restored = sizeof copy;
  assert(lzo1x_1_compress(text, sizeof text, packed, &size, work) == LZO_E_OK && size < 200);
  assert(lzo1x_decompress_safe(packed, size, copy, &restored, NULL) == LZO_E_OK);
  assert(restored == sizeof text && memcmp(copy, text, sizeof text) == 0);
  return 0;
}
