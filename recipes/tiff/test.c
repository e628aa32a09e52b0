/* Writes an image with each lossless compression that is built in, and reads the same pixels back. */
#undef NDEBUG
#include <assert.h>
#include <string.h>
#include <tiffio.h>

static void check(int compression) {
  unsigned char pixels[256], back[256];
  for (int at = 0; at < 256; at++) pixels[at] = at / 32;
  TIFF *file = TIFFOpen("a.tif", "w");
  assert(file);
  TIFFSetField(file, TIFFTAG_IMAGEWIDTH, 16);
  TIFFSetField(file, TIFFTAG_IMAGELENGTH, 16);
  TIFFSetField(file, TIFFTAG_BITSPERSAMPLE, 8);
  TIFFSetField(file, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
  TIFFSetField(file, TIFFTAG_COMPRESSION, compression);
  assert(TIFFWriteEncodedStrip(file, 0, pixels, 256) == 256);
  TIFFClose(file);
  file = TIFFOpen("a.tif", "r");
  assert(file && TIFFGetStrileByteCount(file, 0) < 256);
  assert(TIFFReadEncodedStrip(file, 0, back, 256) == 256 && memcmp(pixels, back, 256) == 0);
  TIFFClose(file);
}

int main(void) {
  check(COMPRESSION_LZW);
  check(COMPRESSION_ADOBE_DEFLATE);
  if (TIFFIsCODECConfigured(COMPRESSION_LZMA)) check(COMPRESSION_LZMA);
  if (TIFFIsCODECConfigured(COMPRESSION_ZSTD)) check(COMPRESSION_ZSTD);
  return 0;
}
