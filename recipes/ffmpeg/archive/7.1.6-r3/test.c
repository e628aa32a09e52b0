/* Encodes samples as FLAC into a file and decodes the same ones, and converts a sample and a picture. */
#undef NDEBUG
#include <assert.h>
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/cpu.h>
#include <libswresample/swresample.h>
#include <libswscale/swscale.h>

#if defined __arm__ && __ARM_ARCH >= 7
#include <sys/auxv.h>
#endif

enum { COUNT = 1000 };
static const AVChannelLayout mono = AV_CHANNEL_LAYOUT_MONO;
static int16_t samples[COUNT];

static void encode(AVFrame *frame, AVPacket *packet) {
  AVFormatContext *file;
  assert(avformat_alloc_output_context2(&file, NULL, NULL, "a.flac") >= 0);
  AVCodecContext *codec = avcodec_alloc_context3(avcodec_find_encoder(AV_CODEC_ID_FLAC));
  codec->sample_rate = 48000;
  frame->format = codec->sample_fmt = AV_SAMPLE_FMT_S16;
  frame->ch_layout = codec->ch_layout = mono;
  frame->nb_samples = COUNT;
  frame->pts = 0;
  assert(avcodec_open2(codec, NULL, NULL) == 0 && av_frame_get_buffer(frame, 0) == 0);
  memcpy(frame->data[0], samples, sizeof samples);
  avcodec_parameters_from_context(avformat_new_stream(file, NULL)->codecpar, codec);
  assert(avio_open(&file->pb, "a.flac", AVIO_FLAG_WRITE) >= 0 && avformat_write_header(file, NULL) >= 0);
  assert(avcodec_send_frame(codec, frame) == 0 && avcodec_send_frame(codec, NULL) == 0);
  while (avcodec_receive_packet(codec, packet) == 0) assert(av_interleaved_write_frame(file, packet) == 0);
  assert(av_write_trailer(file) == 0 && avio_closep(&file->pb) == 0);
}

static void decode(AVFrame *frame, AVPacket *packet) {
  AVFormatContext *file = NULL;
  assert(avformat_open_input(&file, "a.flac", NULL, NULL) == 0 && avformat_find_stream_info(file, NULL) >= 0);
  AVCodecContext *codec = avcodec_alloc_context3(avcodec_find_decoder(file->streams[0]->codecpar->codec_id));
  avcodec_parameters_to_context(codec, file->streams[0]->codecpar);
  assert(avcodec_open2(codec, NULL, NULL) == 0 && av_read_frame(file, packet) == 0);
  assert(avcodec_send_packet(codec, packet) == 0 && avcodec_receive_frame(codec, frame) == 0);
  assert(frame->nb_samples == COUNT && memcmp(frame->data[0], samples, sizeof samples) == 0);
}

static void convert(void) {
  SwrContext *audio = NULL;
  swr_alloc_set_opts2(&audio, &mono, AV_SAMPLE_FMT_FLT, 8000, &mono, AV_SAMPLE_FMT_S16, 8000, 0, NULL);
  int16_t half = 16384;
  float result;
  assert(swr_init(audio) == 0);
  assert(swr_convert(audio, (uint8_t *[]){(void *)&result}, 1, (const uint8_t *[]){(void *)&half}, 1) == 1);
  assert(result == 0.5f);

  AVFrame *red = av_frame_alloc(), *yuv = av_frame_alloc();
  red->format = AV_PIX_FMT_RGB24;
  red->width = red->height = 32;
  assert(av_frame_get_buffer(red, 0) == 0);
  for (int at = 0; at < 32 * 96; at++) red->data[0][at / 96 * red->linesize[0] + at % 96] = at % 3 ? 0 : 255;
  struct SwsContext *video =
      sws_getContext(32, 32, AV_PIX_FMT_RGB24, 16, 16, AV_PIX_FMT_YUV420P, SWS_BILINEAR, NULL, NULL, NULL);
  assert(video && sws_scale_frame(video, yuv, red) >= 0);
  assert(abs(yuv->data[0][0] - 81) <= 1 && abs(yuv->data[1][0] - 90) <= 1 && abs(yuv->data[2][0] - 240) <= 1);
}

/* A build without assembly finds no extension. */
static void check_simd(void) {
#if defined __x86_64__
  assert(av_get_cpu_flags() & AV_CPU_FLAG_SSE2);
#elif defined __aarch64__
  assert(av_get_cpu_flags() & AV_CPU_FLAG_NEON);
#elif defined __arm__ && __ARM_ARCH >= 7
  assert(av_get_cpu_flags() & AV_CPU_FLAG_ARMV6);
  assert(!(av_get_cpu_flags() & AV_CPU_FLAG_NEON) == !(getauxval(AT_HWCAP) >> 12 & 1));
#endif
}

int main(void) {
  check_simd();
  for (int at = 0; at < COUNT; at++) samples[at] = at * at % 2001 - 1000;
  encode(av_frame_alloc(), av_packet_alloc());
  decode(av_frame_alloc(), av_packet_alloc());
  convert();
  return 0;
}
