/* Writes a compressed tar in memory with each filter that it has, and reads it back. */
#undef NDEBUG
#include <assert.h>
#include <archive.h>
#include <archive_entry.h>
#include <string.h>

static char packed[65536];

static size_t pack(int filter) {
  size_t size = 0;
  struct archive *out = archive_write_new();
  /* A filter that was not compiled in gives a warning, and would run a program instead. */
  assert(archive_write_add_filter(out, filter) == ARCHIVE_OK);
  assert(archive_write_set_format_pax_restricted(out) == ARCHIVE_OK);
  assert(archive_write_set_bytes_in_last_block(out, 1) == ARCHIVE_OK);
  assert(archive_write_open_memory(out, packed, sizeof packed, &size) == ARCHIVE_OK);
  struct archive_entry *entry = archive_entry_new();
  archive_entry_set_pathname(entry, "etc/motd");
  archive_entry_set_mode(entry, AE_IFREG | 0640);
  archive_entry_set_size(entry, 5);
  assert(archive_write_header(out, entry) == ARCHIVE_OK);
  assert(archive_write_data(out, "hello", 5) == 5);
  assert(archive_write_free(out) == ARCHIVE_OK);
  return size;
}

static void round_trip(int filter) {
  size_t size = pack(filter);
  struct archive *in = archive_read_new();
  struct archive_entry *entry;
  char data[8] = "";
  archive_read_support_filter_all(in);
  archive_read_support_format_all(in);
  assert(archive_read_open_memory(in, packed, size) == ARCHIVE_OK);
  assert(archive_read_next_header(in, &entry) == ARCHIVE_OK);
  assert(archive_filter_code(in, 0) == filter);
  assert(strcmp(archive_entry_pathname(entry), "etc/motd") == 0);
  assert(archive_entry_perm(entry) == 0640);
  assert(archive_read_data(in, data, sizeof data) == 5 && strcmp(data, "hello") == 0);
  assert(archive_read_next_header(in, &entry) == ARCHIVE_EOF);
  archive_read_free(in);
}

int main(void) {
  round_trip(ARCHIVE_FILTER_NONE);
  round_trip(ARCHIVE_FILTER_GZIP);
  if (archive_bzlib_version()) round_trip(ARCHIVE_FILTER_BZIP2);
  if (archive_liblzma_version()) round_trip(ARCHIVE_FILTER_XZ);
  if (archive_libzstd_version()) round_trip(ARCHIVE_FILTER_ZSTD);
  if (archive_liblz4_version()) round_trip(ARCHIVE_FILTER_LZ4);
  return 0;
}
