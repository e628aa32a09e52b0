/* Checks a few functions that neither musl nor an older glibc has, and a queue. */
#undef NDEBUG
#include <assert.h>
#include <bsd/libutil.h>
#include <bsd/stdlib.h>
#include <bsd/string.h>
#include <bsd/sys/queue.h>
#include <bsd/vis.h>

struct item {
  int value;
  SLIST_ENTRY(item) next;
};

int main(void) {
  const char *fault;
  assert(strtonum("42", 1, 64, &fault) == 42 && !fault);
  assert(strtonum("65", 1, 64, &fault) == 0 && strcmp(fault, "too large") == 0);

  char text[32];
  assert(strvis(text, "a\tb", VIS_CSTYLE | VIS_TAB) == 4 && strcmp(text, "a\\tb") == 0);
  assert(humanize_number(text, 5, 3 << 20, "", HN_AUTOSCALE, HN_NOSPACE | HN_DECIMAL) > 0 && strcmp(text, "3.0M") == 0);

  unsigned seen = 0;
  for (int i = 0; i < 1000; i++) seen |= 1u << arc4random_uniform(4);
  assert(seen == 15);

  SLIST_HEAD(, item) list = SLIST_HEAD_INITIALIZER(list);
  struct item one = {1}, two = {2};
  SLIST_INSERT_HEAD(&list, &one, next);
  SLIST_INSERT_HEAD(&list, &two, next);
  assert(SLIST_NEXT(SLIST_FIRST(&list), next)->value == 1);
  return 0;
}
