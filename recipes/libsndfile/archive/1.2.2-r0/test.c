/* Writes samples as WAV and AIFF, and as FLAC if that is built in, and reads the same ones back. */
#undef NDEBUG
#include <assert.h>
#include <sndfile.h>
#include <string.h>

static void check(int format) {
  short samples[] = {0, 1000, -1000, 32767, -32768, 7}, back[6];
  SF_INFO info = {.samplerate = 8000, .channels = 2, .format = format | SF_FORMAT_PCM_16}, found = {0};
  SNDFILE *file = sf_open("sound", SFM_WRITE, &info);
  assert(file && sf_writef_short(file, samples, 3) == 3 && sf_close(file) == 0);
  file = sf_open("sound", SFM_READ, &found);
  assert(file && found.frames == 3 && found.samplerate == 8000 && found.format == info.format);
  assert(sf_readf_short(file, back, 3) == 3 && memcmp(samples, back, sizeof back) == 0);
  sf_close(file);
}

int main(void) {
  check(SF_FORMAT_WAV);
  check(SF_FORMAT_AIFF);
  SF_FORMAT_INFO flac = {.format = SF_FORMAT_FLAC};
  if (sf_command(NULL, SFC_GET_FORMAT_INFO, &flac, sizeof flac) == 0) check(SF_FORMAT_FLAC);
  return 0;
}
