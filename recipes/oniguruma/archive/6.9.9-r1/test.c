/* Finds a Greek word that follows a number. */
#undef NDEBUG
#include <assert.h>
#include <oniguruma.h>

int main(void) {
  const OnigUChar source[] = "\\d+ (\\p{Greek}+)", text[] = "about 47 \316\274\316\251 each";
  const OnigUChar *end = text + sizeof text - 1;
  OnigEncoding encoding = ONIG_ENCODING_UTF8;
  OnigErrorInfo error;
  regex_t *pattern;
  assert(onig_initialize(&encoding, 1) == ONIG_NORMAL);
  assert(onig_new(&pattern, source, source + sizeof source - 1, ONIG_OPTION_NONE, encoding,
                  ONIG_SYNTAX_DEFAULT, &error) == ONIG_NORMAL);
  OnigRegion *region = onig_region_new();
  assert(onig_search(pattern, text, end, text, end, region, ONIG_OPTION_NONE) == 6);
  assert(region->beg[1] == 9 && region->end[1] == 13);
  return 0;
}
