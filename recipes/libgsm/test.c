/* Checks the well-known frame of silence, and that a square wave keeps its shape. */
#undef NDEBUG
#include <assert.h>
#include <gsm.h>
#include <string.h>

int main(void) {
  gsm encoder = gsm_create(), decoder = gsm_create();
  gsm_signal in[160] = {0}, out[160];
  gsm_frame frame;
  gsm_encode(encoder, in, frame);
  assert(memcmp(frame, "\xd8\x20\xa2\xe1\x5a", 5) == 0);
  for (int at = 0; at < 160; at++) in[at] = at / 16 % 2 ? 4000 : -4000;
  for (int round = 0; round < 4; round++) {
    gsm_encode(encoder, in, frame);
    assert(gsm_decode(decoder, frame, out) == 0);
  }
  for (int at = 8; at < 160; at += 16) assert(out[at] * in[at] > 0);
  return 0;
}
