/* Writes an image, and reads the same pixels and colours back. */
#undef NDEBUG
#include <assert.h>
#include <gif_lib.h>
#include <string.h>

int main(void) {
  GifColorType colours[] = {{0, 0, 0}, {255, 128, 0}};
  GifPixelType pixels[] = {0, 1, 1, 0, 1, 1};
  int error;
  GifFileType *gif = EGifOpenFileName("a.gif", false, &error);
  assert(gif && EGifPutScreenDesc(gif, 3, 2, 8, 0, GifMakeMapObject(2, colours)));
  assert(EGifPutImageDesc(gif, 0, 0, 3, 2, false, NULL) && EGifPutLine(gif, pixels, 6) && EGifCloseFile(gif, &error));
  gif = DGifOpenFileName("a.gif", &error);
  assert(gif && DGifSlurp(gif) && gif->SWidth == 3 && gif->SColorMap->Colors[1].Green == 128);
  assert(memcmp(gif->SavedImages[0].RasterBits, "\0\1\1\0\1\1", 6) == 0);
  return 0;
}
