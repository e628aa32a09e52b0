/* Compresses a text to .xz, restores it, and computes the CRC-64 check value. */
#undef NDEBUG
#include <assert.h>
#include <lzma.h>
#include <string.h>

static uint8_t text[20000], packed[20000], back[20000];

int main(void) {
  for (size_t i = 0; i < sizeof text; i++) text[i] = (uint8_t)('a' + i * i % 23);
  size_t size = 0, read = 0, restored = 0;
  uint64_t limit = UINT64_MAX;
  assert(lzma_easy_buffer_encode(1, LZMA_CHECK_SHA256, NULL, text, sizeof text, packed, &size,
                                 sizeof packed) == LZMA_OK);
  assert(size < 500 && memcmp(packed, "\3757zXZ", 6) == 0);
  assert(lzma_stream_buffer_decode(&limit, 0, NULL, packed, &read, size, back, &restored,
                                   sizeof back) == LZMA_OK);
  assert(restored == sizeof text && memcmp(back, text, sizeof text) == 0);
  assert(lzma_crc64((const uint8_t *)"123456789", 9, 0) == 0x995dc9bbdf1939faULL);
  return 0;
}
