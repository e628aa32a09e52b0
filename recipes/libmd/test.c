/* Checks the digests of "abc" that the standards give. */
#undef NDEBUG
#include <assert.h>
#include <md5.h>
#include <sha1.h>
#include <sha2.h>
#include <string.h>

int main(void) {
  const uint8_t abc[] = "abc";
  char text[SHA256_DIGEST_STRING_LENGTH];
  assert(strcmp(MD5Data(abc, 3, text), "900150983cd24fb0d6963f7d28e17f72") == 0);
  assert(strcmp(SHA1Data(abc, 3, text), "a9993e364706816aba3e25717850c26c9cd0d89d") == 0);
  assert(strcmp(SHA256Data(abc, 3, text), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad") == 0);
  return 0;
}
