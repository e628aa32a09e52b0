/* Compresses a text to gzip, restores it, and computes the CRC-32 check value. */
#undef NDEBUG
#include <assert.h>
#include <libdeflate.h>
#include <string.h>

static char text[20000], packed[20000], back[20000];

int main(void) {
  for (size_t i = 0; i < sizeof text; i++) text[i] = (char)('a' + i * i % 23);
  struct libdeflate_compressor *packer = libdeflate_alloc_compressor(9);
  size_t size = libdeflate_gzip_compress(packer, text, sizeof text, packed, sizeof packed);
  assert(size > 0 && size < 500 && memcmp(packed, "\x1f\x8b\x08", 3) == 0);

  struct libdeflate_decompressor *unpacker = libdeflate_alloc_decompressor();
  assert(libdeflate_gzip_decompress(unpacker, packed, size, back, sizeof back, NULL) ==
         LIBDEFLATE_SUCCESS);
  assert(memcmp(back, text, sizeof text) == 0);
  assert(libdeflate_crc32(0, "123456789", 9) == 0xcbf43926);
  return 0;
}
