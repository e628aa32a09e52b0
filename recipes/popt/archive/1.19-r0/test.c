/* Parses a command line with a short option, a long one, an argument and a mistake. */
#undef NDEBUG
#include <assert.h>
#include <popt.h>
#include <string.h>

int main(void) {
  int count = 0;
  char *name = NULL;
  struct poptOption options[] = {
      {"count", 'c', POPT_ARG_INT, &count}, {"name", 0, POPT_ARG_STRING, &name}, POPT_AUTOHELP POPT_TABLEEND};
  int argc;
  const char **argv;
  assert(poptParseArgvString("test -c 12 --name='a b' rest --wrong", &argc, &argv) == 0 && argc == 6);
  poptContext context = poptGetContext("test", argc, argv, options, 0);
  assert(poptGetNextOpt(context) == POPT_ERROR_BADOPT && strcmp(poptBadOption(context, 0), "--wrong") == 0);
  assert(count == 12 && strcmp(name, "a b") == 0 && strcmp(poptGetArg(context), "rest") == 0);
  return 0;
}
