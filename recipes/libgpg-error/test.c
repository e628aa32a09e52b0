/* Checks the text of an error, a lock and a stream in memory. */
#undef NDEBUG
#include <assert.h>
#include <gpg-error.h>
#include <string.h>

GPGRT_LOCK_DEFINE(lock);

int main(void) {
  assert(gpg_err_init() == 0);
  gpg_error_t error = gpg_err_make(GPG_ERR_SOURCE_GCRYPT, GPG_ERR_BAD_SIGNATURE);
  assert(strcmp(gpg_strerror(error), "Bad signature") == 0 && strcmp(gpg_strsource(error), "gcrypt") == 0);
  /* The library aborts if the header's lock is smaller than its own. */
  assert(gpgrt_lock_lock(&lock) == 0 && gpgrt_lock_unlock(&lock) == 0);
  char line[16];
  gpgrt_stream_t stream = gpgrt_fopenmem(0, "w+");
  gpgrt_fprintf(stream, "%05d", 42);
  gpgrt_rewind(stream);
  assert(gpgrt_fgets(line, sizeof line, stream) && strcmp(line, "00042") == 0);
  return 0;
}
