/* Reads a set of capabilities from text, changes it and prints it. */
#undef NDEBUG
#include <assert.h>
#include <string.h>
#include <sys/capability.h>

int main(void) {
  cap_t set = cap_from_text("cap_net_raw,cap_chown=ep");
  cap_flag_value_t value;
  assert(set && cap_get_flag(set, CAP_NET_RAW, CAP_EFFECTIVE, &value) == 0 && value == CAP_SET);
  assert(cap_set_flag(set, CAP_EFFECTIVE, 2, (cap_value_t[]){CAP_NET_RAW, CAP_CHOWN}, CAP_CLEAR) == 0);
  assert(strcmp(cap_to_text(set, NULL), "cap_chown,cap_net_raw=p") == 0);
  assert(!cap_from_text("cap_nothing=ep") && cap_get_proc());
  return 0;
}
