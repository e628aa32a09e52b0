/* Walks a small tree in order, with and without changing folder. */
#undef NDEBUG
#include <fts.h>

#include <assert.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static int by_name(const FTSENT **a, const FTSENT **b) { return strcmp((*a)->fts_name, (*b)->fts_name); }

static void walk(int options) {
  char *roots[] = {"top", NULL}, seen[256] = "";
  FTS *tree = fts_open(roots, options, by_name);
  assert(tree);
  for (FTSENT *entry; (entry = fts_read(tree));) {
    char kind = entry->fts_info == FTS_D ? '>' : entry->fts_info == FTS_DP ? '<' : entry->fts_info == FTS_SL ? '@' : '=';
    sprintf(seen + strlen(seen), "%c%s ", kind, entry->fts_path);
    if (entry->fts_info == FTS_F) assert(entry->fts_statp->st_size == 5 && entry->fts_level == 2);
  }
  assert(fts_close(tree) == 0);
  assert(strcmp(seen, ">top @top/link >top/sub =top/sub/file <top/sub <top ") == 0);
}

int main(void) {
  assert(mkdir("top", 0777) == 0 && mkdir("top/sub", 0777) == 0 && symlink("sub", "top/link") == 0);
  FILE *file = fopen("top/sub/file", "w");
  assert(file && fputs("hello", file) >= 0 && fclose(file) == 0);
  walk(FTS_PHYSICAL);
  walk(FTS_PHYSICAL | FTS_NOCHDIR);
  return 0;
}
