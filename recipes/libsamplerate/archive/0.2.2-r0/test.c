/* Doubles the rate of a tone, and compares it with the true tone. */
#undef NDEBUG
#include <assert.h>
#include <math.h>
#include <samplerate.h>

int main(void) {
  float in[400], out[800];
  for (int at = 0; at < 400; at++) in[at] = sinf(at * 0.2f);
  SRC_DATA data = {.data_in = in, .input_frames = 400, .data_out = out, .output_frames = 800, .src_ratio = 2};
  assert(src_simple(&data, SRC_SINC_FASTEST, 1) == 0 && data.output_frames_gen >= 798);
  for (int at = 100; at < 700; at++) assert(fabsf(out[at] - sinf(at * 0.1f)) < 0.001f);
  return 0;
}
