/* Compresses a text at a fast and a strong level, restores it, and notices damage. */
#undef NDEBUG
#include <assert.h>
#include <string.h>
#include <zstd.h>

static unsigned char text[50000], packed[60000], back[50000];

static void round_trip(int level) {
  ZSTD_CCtx *context = ZSTD_createCCtx();
  ZSTD_CCtx_setParameter(context, ZSTD_c_compressionLevel, level);
  ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1);
  size_t size = ZSTD_compress2(context, packed, sizeof packed, text, sizeof text);
  assert(!ZSTD_isError(size) && size < sizeof text / 2);
  assert(memcmp(packed, "\x28\xb5\x2f\xfd", 4) == 0);
  assert(ZSTD_decompress(back, sizeof back, packed, size) == sizeof text);
  assert(memcmp(back, text, sizeof text) == 0);

  packed[size - 1] ^= 1;
  assert(ZSTD_isError(ZSTD_decompress(back, sizeof back, packed, size)));
  ZSTD_freeCCtx(context);
}

int main(void) {
  /* Few letters in no order, so that the entropy coder has work too. */
  unsigned state = 1;
  for (size_t i = 0; i < sizeof text; i++) {
    state = state * 1103515245u + 12345u;
    text[i] = "aaabbcde"[state >> 29];
  }
  round_trip(1);
  round_trip(16);
  return 0;
}
