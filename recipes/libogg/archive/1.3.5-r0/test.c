/* Wraps a packet in a page, and recovers it from the bytes. */
#undef NDEBUG
#include <assert.h>
#include <ogg/ogg.h>
#include <string.h>

int main(void) {
  ogg_stream_state out, in;
  ogg_sync_state sync;
  ogg_page page;
  ogg_packet packet = {.packet = (unsigned char *)"hello", .bytes = 5, .b_o_s = 1};
  assert(ogg_stream_init(&out, 77) == 0 && ogg_stream_packetin(&out, &packet) == 0);
  assert(ogg_stream_flush(&out, &page) && memcmp(page.header, "OggS", 4) == 0);

  ogg_sync_init(&sync);
  char *bytes = ogg_sync_buffer(&sync, page.header_len + page.body_len);
  memcpy(bytes, page.header, page.header_len);
  memcpy(bytes + page.header_len, page.body, page.body_len);
  assert(ogg_sync_wrote(&sync, page.header_len + page.body_len) == 0);

  ogg_packet back;
  assert(ogg_sync_pageout(&sync, &page) == 1 && ogg_page_serialno(&page) == 77);
  assert(ogg_stream_init(&in, 77) == 0 && ogg_stream_pagein(&in, &page) == 0);
  assert(ogg_stream_packetout(&in, &back) == 1);
  assert(back.bytes == 5 && memcmp(back.packet, "hello", 5) == 0);
  return 0;
}
