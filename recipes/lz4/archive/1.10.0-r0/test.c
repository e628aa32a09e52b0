/* Decodes a block written out from the format, then compresses and restores a text. */
#undef NDEBUG
#include <assert.h>
#include <lz4.h>
#include <lz4hc.h>
#include <string.h>

static char text[20000], packed[21000], back[20000];

int main(void) {
  /* Three literals, nine bytes from three back, five literals. */
  static const char block[] = {0x35, 'a', 'b', 'c', 3, 0, 0x50, '1', '2', '3', '4', '5'};
  assert(LZ4_decompress_safe(block, back, sizeof block, sizeof back) == 17);
  assert(memcmp(back, "abcabcabcabc12345", 17) == 0);

  for (size_t i = 0; i < sizeof text; i++) text[i] = (char)('a' + i * i % 23);
  int size = LZ4_compress_HC(text, packed, sizeof text, sizeof packed, LZ4HC_CLEVEL_DEFAULT);
  assert(size > 0 && size < 500);
  assert(LZ4_decompress_safe(packed, back, size, sizeof back) == sizeof text);
  assert(memcmp(back, text, sizeof text) == 0);
  return 0;
}
