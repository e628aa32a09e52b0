/* Compresses a text, restores it, and notices a damaged stream. */
#undef NDEBUG
#include <assert.h>
#include <bzlib.h>
#include <string.h>

static char text[20000], packed[20000], back[20000];

int main(void) {
  for (size_t i = 0; i < sizeof text; i++) text[i] = (char)('a' + i * i % 23);
  unsigned size = sizeof packed, restored = sizeof back;
  assert(BZ2_bzBuffToBuffCompress(packed, &size, text, sizeof text, 9, 0, 0) == BZ_OK);
  assert(size < 500 && memcmp(packed, "BZh91AY&SY", 10) == 0);
  assert(BZ2_bzBuffToBuffDecompress(back, &restored, packed, size, 0, 0) == BZ_OK);
  assert(restored == sizeof text && memcmp(back, text, sizeof text) == 0);

  packed[11] ^= 1; /* the block's checksum */
  assert(BZ2_bzBuffToBuffDecompress(back, &restored, packed, size, 0, 0) == BZ_DATA_ERROR);
  return 0;
}
