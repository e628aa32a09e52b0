/* Compiles a filter for x86-64 to BPF, and finds its rule there. It is not loaded. */
#undef NDEBUG
#include <assert.h>
#include <linux/filter.h>
#include <seccomp.h>

int main(void) {
  assert(seccomp_syscall_resolve_name_arch(SCMP_ARCH_X86_64, "openat") == 257);
  assert(seccomp_syscall_resolve_name_arch(SCMP_ARCH_ARM, "openat") == 322);
  scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ALLOW);
  assert(filter && seccomp_arch_remove(filter, SCMP_ARCH_NATIVE) == 0);
  assert(seccomp_arch_add(filter, SCMP_ARCH_X86_64) == 0);
  assert(seccomp_rule_add(filter, SCMP_ACT_ERRNO(13), SCMP_SYS(openat), 0) == 0);
  struct sock_filter code[64];
  size_t size = sizeof code;
  assert(seccomp_export_bpf_mem(filter, code, &size) == 0);
  int compares = 0, refuses = 0;
  for (size_t at = 0; at < size / sizeof *code; at++) {
    compares += code[at].code == (BPF_JMP | BPF_JEQ) && code[at].k == 257;
    refuses += code[at].code == BPF_RET && code[at].k == SCMP_ACT_ERRNO(13);
  }
  assert(compares == 1 && refuses == 1);
  return 0;
}
