/* Has each DLL do some work. It ends with 42 if all three gave the right answer. */
#include <curl/curl.h>
#include <sqlite3.h>
#include <zlib.h>

static int compresses(void) {
  unsigned char packed[64], unpacked[16];
  uLongf packed_size = sizeof packed, size = sizeof unpacked;
  if (compress(packed, &packed_size, (const Bytef *)"123456789", 9) != Z_OK) return 0;
  return uncompress(unpacked, &size, packed, packed_size) == Z_OK && crc32(0, unpacked, size) == 0xcbf43926;
}

static int queries(void) {
  sqlite3 *database;
  sqlite3_stmt *query;
  if (sqlite3_open(":memory:", &database) != SQLITE_OK) return 0;
  if (sqlite3_prepare_v2(database, "select 6 * 7", -1, &query, 0) != SQLITE_OK) return 0;
  return sqlite3_step(query) == SQLITE_ROW && sqlite3_column_int(query, 0) == 42;
}

static size_t check_start(char *bytes, size_t size, size_t count, void *is_program) {
  if (*(int *)is_program < 0) *(int *)is_program = size * count >= 2 && bytes[0] == 'M' && bytes[1] == 'Z';
  return size * count;
}

static int fetches(void) {
  int is_program = -1;
  CURL *transfer = curl_easy_init();
  curl_easy_setopt(transfer, CURLOPT_URL, "file:///C:/Windows/System32/kernel32.dll");
  curl_easy_setopt(transfer, CURLOPT_WRITEFUNCTION, check_start);
  curl_easy_setopt(transfer, CURLOPT_WRITEDATA, &is_program);
  return curl_easy_perform(transfer) == CURLE_OK && is_program == 1;
}

int main(void) { return !compresses() ? 1 : !queries() ? 2 : !fetches() ? 3 : 42; }
