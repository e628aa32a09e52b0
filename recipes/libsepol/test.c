/* Compiles the smallest of policies from CIL, and checks contexts against it. */
#undef NDEBUG
#include <assert.h>
#include <sepol/cil/cil.h>
#include <sepol/sepol.h>

static const char text[] =
    "(class file (read)) (classorder (file)) (sid kernel) (sidorder (kernel)) (user u) (role r) (type t)"
    "(sensitivity s0) (sensitivityorder (s0)) (userrole u r) (roletype r t) (userlevel u (s0))"
    "(userrange u ((s0) (s0))) (sidcontext kernel (u r t ((s0) (s0)))) (allow t self (file (read)))";

static int check(sepol_policydb_t *policy, const char *name) {
  sepol_context_t *context;
  assert(sepol_context_from_string(NULL, name, &context) == 0);
  return sepol_context_check(NULL, policy, context);
}

int main(void) {
  cil_db_t *source;
  sepol_policydb_t *policy;
  cil_db_init(&source);
  assert(cil_add_file(source, "test.cil", text, sizeof text - 1) == 0 && cil_compile(source) == 0);
  assert(cil_build_policydb(source, &policy) == 0);
  sepol_debug(0);
  assert(check(policy, "u:r:t") == 0 && check(policy, "u:r:other") < 0);
  return 0;
}
