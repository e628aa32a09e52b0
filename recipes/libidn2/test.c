/* Converts a name to ASCII and back, refuses a bad one, and compares versions. */
#undef NDEBUG
#include <assert.h>
#include <idn2.h>
#include <string.h>

int main(void) {
  char *ascii, *back;
  assert(idn2_to_ascii_8z("B\u00fccher.example", &ascii, IDN2_NONTRANSITIONAL) == IDN2_OK);
  assert(strcmp(ascii, "xn--bcher-kva.example") == 0);
  assert(idn2_to_unicode_8z8z(ascii, &back, 0) == IDN2_OK && strcmp(back, "b\u00fccher.example") == 0);
  assert(idn2_to_ascii_8z("-\u00fc.example", &ascii, IDN2_NONTRANSITIONAL) == IDN2_HYPHEN_STARTEND);
  assert(idn2_check_version("2.0.0") && idn2_check_version(IDN2_VERSION) && !idn2_check_version("2.10.0"));
  return 0;
}
