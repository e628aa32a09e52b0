/* Fills a table until it grows, and finds and deletes an entry. */
#undef NDEBUG
#include <assert.h>
#include <uthash.h>

static struct entry {
  int key, square;
  UT_hash_handle hh;
} entries[1000], *table, *found;

int main(void) {
  for (int at = 0; at < 1000; at++) {
    entries[at] = (struct entry){at, at * at};
    HASH_ADD_INT(table, key, &entries[at]);
  }
  int key = 321;
  HASH_FIND_INT(table, &key, found);
  assert(found && found->square == 103041);
  HASH_DEL(table, found);
  HASH_FIND_INT(table, &key, found);
  assert(!found && HASH_COUNT(table) == 999);
  return 0;
}
