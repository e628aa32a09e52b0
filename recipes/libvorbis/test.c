/* Encodes a tone to a file, and checks what is decoded from it. */
#undef NDEBUG
#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <vorbis/vorbisenc.h>
#include <vorbis/vorbisfile.h>

enum { RATE = 8000, COUNT = 2000 };

static float tone(int at) { return 0.5f * sinf(at * 0.3f); }

static void flush(ogg_stream_state *stream, FILE *file) {
  for (ogg_page page; ogg_stream_flush(stream, &page);) {
    fwrite(page.header, 1, page.header_len, file);
    fwrite(page.body, 1, page.body_len, file);
  }
}

int main(void) {
  vorbis_info info;
  vorbis_comment comment;
  vorbis_dsp_state state;
  vorbis_block block;
  ogg_stream_state stream;
  ogg_packet packets[3];
  FILE *file = fopen("tone.ogg", "wb");
  vorbis_info_init(&info);
  vorbis_comment_init(&comment);
  assert(vorbis_encode_init_vbr(&info, 1, RATE, 0.8f) == 0);
  vorbis_analysis_init(&state, &info);
  vorbis_block_init(&state, &block);
  ogg_stream_init(&stream, 1);
  vorbis_analysis_headerout(&state, &comment, packets, packets + 1, packets + 2);
  for (int at = 0; at < 3; at++) ogg_stream_packetin(&stream, packets + at);
  flush(&stream, file);
  float **samples = vorbis_analysis_buffer(&state, COUNT);
  for (int at = 0; at < COUNT; at++) samples[0][at] = tone(at);
  vorbis_analysis_wrote(&state, COUNT);
  vorbis_analysis_wrote(&state, 0);
  while (vorbis_analysis_blockout(&state, &block) == 1) {
    assert(vorbis_analysis(&block, packets) == 0);
    ogg_stream_packetin(&stream, packets);
  }
  flush(&stream, file);
  fclose(file);

  OggVorbis_File input;
  assert(ov_fopen("tone.ogg", &input) == 0 && ov_info(&input, -1)->rate == RATE);
  int total = 0;
  for (long count; (count = ov_read_float(&input, &samples, COUNT, NULL)) > 0;)
    for (int at = 0; at < count; at++) assert(fabsf(samples[0][at] - tone(total++)) < 0.1f);
  assert(total == COUNT);
  return 0;
}
