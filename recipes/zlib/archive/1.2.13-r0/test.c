/* Checks known sums, compresses and restores a text, and does the same through a gzip file. */
#undef NDEBUG
#include <assert.h>
#include <string.h>
#include <zlib.h>

static Bytef text[20000], packed[21000], back[20000];

int main(void) {
  assert(strcmp(zlibVersion(), ZLIB_VERSION) == 0);
  assert(crc32(0, (const Bytef *)"123456789", 9) == 0xcbf43926);
  assert(adler32(1, (const Bytef *)"Wikipedia", 9) == 0x11e60398);

  for (size_t i = 0; i < sizeof text; i++) text[i] = (Bytef)('a' + i * i % 23);
  uLongf size = sizeof packed, restored = sizeof back;
  assert(compress2(packed, &size, text, sizeof text, 9) == Z_OK && size < 200);
  assert(uncompress(back, &restored, packed, size) == Z_OK);
  assert(restored == sizeof text && memcmp(back, text, sizeof text) == 0);

  gzFile file = gzopen("text.gz", "wb");
  assert(file && gzwrite(file, text, sizeof text) == sizeof text && gzclose(file) == Z_OK);
  file = gzopen("text.gz", "rb");
  assert(file && gzseek(file, 10000, SEEK_SET) == 10000 && gzread(file, back, sizeof back) == 10000);
  assert(memcmp(back, text + 10000, 10000) == 0 && gzclose(file) == Z_OK);
  return 0;
}
