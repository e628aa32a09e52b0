/* Compresses a text that uses the built-in dictionary, and restores it. */
#undef NDEBUG
#include <assert.h>
#include <brotli/decode.h>
#include <brotli/encode.h>
#include <string.h>

int main(void) {
  static const uint8_t text[] = "The government of the United States provides information about "
                                "international development and the environment.";
  uint8_t packed[256], back[256];
  size_t size = sizeof packed, restored = sizeof back;
  assert(BrotliEncoderCompress(11, 16, BROTLI_MODE_TEXT, sizeof text, text, &size, packed));
  assert(size < sizeof text * 2 / 3);
  assert(BrotliDecoderDecompress(size, packed, &restored, back) == BROTLI_DECODER_RESULT_SUCCESS);
  assert(restored == sizeof text && memcmp(back, text, sizeof text) == 0);
  return 0;
}
