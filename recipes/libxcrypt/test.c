/* Checks the example of the SHA-crypt specification, and verifies a password with yescrypt. */
#undef NDEBUG
#include <assert.h>
#include <crypt.h>
#include <string.h>

int main(void) {
  assert(strcmp(crypt("Hello world!", "$5$saltstring"), "$5$saltstring$5B8vYYiY.CVt1RlTTf8KbXBH3hsxY/GNooZaBBGWEc5") == 0);
  char hash[CRYPT_OUTPUT_SIZE];
  strcpy(hash, crypt("right", crypt_gensalt("$y$", 1, NULL, 0)));
  assert(strncmp(hash, "$y$", 3) == 0);
  assert(strcmp(crypt("right", hash), hash) == 0 && strcmp(crypt("wrong", hash), hash) != 0);
  return 0;
}
