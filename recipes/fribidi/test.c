/* Puts Latin and Hebrew letters and a number into the order in which they are shown. */
#undef NDEBUG
#include <assert.h>
#include <fribidi.h>
#include <string.h>

int main(void) {
  const FriBidiChar logical[] = {'a', ' ', 0x5d0, 0x5d1, ' ', '1', '2'};
  const FriBidiChar expected[] = {'a', ' ', '1', '2', ' ', 0x5d1, 0x5d0};
  FriBidiChar visual[7];
  FriBidiParType direction = FRIBIDI_PAR_ON;
  assert(fribidi_log2vis(logical, 7, &direction, visual, NULL, NULL, NULL));
  assert(direction == FRIBIDI_PAR_LTR && memcmp(visual, expected, sizeof visual) == 0);
  return 0;
}
