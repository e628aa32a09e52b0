/* Parses a titled section with a list and a default. */
#undef NDEBUG
#include <assert.h>
#include <confuse.h>
#include <string.h>

int main(void) {
  cfg_opt_t host[] = {CFG_INT_LIST("ports", 0, CFGF_NONE), CFG_STR("user", "nobody", CFGF_NONE), CFG_END()};
  cfg_opt_t options[] = {CFG_SEC("host", host, CFGF_MULTI | CFGF_TITLE), CFG_END()};
  cfg_t *config = cfg_init(options, CFGF_NONE);
  assert(cfg_parse_buf(config, "host web { ports = {80, 0x1bb} } # comment\n") == CFG_SUCCESS);
  cfg_t *web = cfg_gettsec(config, "host", "web");
  assert(cfg_size(web, "ports") == 2 && cfg_getnint(web, "ports", 1) == 443);
  assert(strcmp(cfg_getstr(web, "user"), "nobody") == 0);
  cfg_free(config);
  return 0;
}
