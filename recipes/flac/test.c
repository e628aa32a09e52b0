/* Encodes samples to a file, and decodes exactly the same ones. */
#undef NDEBUG
#include <assert.h>
#include <FLAC/all.h>
#include <stdlib.h>

enum { COUNT = 1000 };
static FLAC__int32 samples[COUNT];
static unsigned total;

static FLAC__StreamDecoderWriteStatus compare(const FLAC__StreamDecoder *decoder, const FLAC__Frame *frame,
                                              const FLAC__int32 *const channels[], void *data) {
  for (unsigned at = 0; at < frame->header.blocksize; at++) assert(total < COUNT && channels[0][at] == samples[total++]);
  return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
}

static void fail(const FLAC__StreamDecoder *decoder, FLAC__StreamDecoderErrorStatus status, void *data) { abort(); }

int main(void) {
  for (int at = 0; at < COUNT; at++) samples[at] = at * at % 2001 - 1000;
  FLAC__StreamEncoder *encoder = FLAC__stream_encoder_new();
  FLAC__stream_encoder_set_channels(encoder, 1);
  assert(FLAC__stream_encoder_init_file(encoder, "a.flac", NULL, NULL) == FLAC__STREAM_ENCODER_INIT_STATUS_OK);
  assert(FLAC__stream_encoder_process_interleaved(encoder, samples, COUNT) && FLAC__stream_encoder_finish(encoder));
  FLAC__StreamDecoder *decoder = FLAC__stream_decoder_new();
  FLAC__stream_decoder_set_md5_checking(decoder, true);
  assert(FLAC__stream_decoder_init_file(decoder, "a.flac", compare, NULL, fail, NULL) == 0);
  assert(FLAC__stream_decoder_process_until_end_of_stream(decoder) && FLAC__stream_decoder_finish(decoder));
  assert(total == COUNT && FLAC_API_SUPPORTS_OGG_FLAC);
  return 0;
}
