/* Parses options among arguments, refuses an unknown one, and prints help. */
#undef NDEBUG
#include <argp.h>
#include <assert.h>
#include <stdlib.h>
#include <string.h>

const char *argp_program_version = "test 1.0";

struct settings {
  int count, verbose;
  const char *file;
};

static error_t parse(int key, char *text, struct argp_state *state) {
  struct settings *settings = state->input;
  if (key == 'c') settings->count = atoi(text);
  else if (key == 'v') settings->verbose++;
  else if (key == ARGP_KEY_ARG) settings->file = text;
  else return ARGP_ERR_UNKNOWN;
  return 0;
}

int main(void) {
  const struct argp_option options[] = {{"count", 'c', "N", 0, "How many"}, {"verbose", 'v', 0, 0, "Say more"}, {0}};
  const struct argp argp = {options, parse, "FILE", "Counts."};
  struct settings settings = {0};
  char *good[] = {"test", "-vv", "in.txt", "--cou=12", NULL}, *bad[] = {"test", "--colour", NULL};
  assert(argp_parse(&argp, 4, good, 0, NULL, &settings) == 0);
  assert(settings.count == 12 && settings.verbose == 2 && strcmp(settings.file, "in.txt") == 0);
  assert(freopen("errors", "w", stderr));
  assert(argp_parse(&argp, 2, bad, ARGP_SILENT, NULL, &settings) == EINVAL && ftell(stderr) == 0);
  assert(argp_parse(&argp, 2, bad, ARGP_NO_EXIT, NULL, &settings) == EINVAL && ftell(stderr) > 0);

  char help[1024] = "";
  FILE *stream = fmemopen(help, sizeof help, "w");
  argp_help(&argp, stream, ARGP_HELP_SHORT_USAGE | ARGP_HELP_LONG, "test");
  fclose(stream);
  assert(strstr(help, "Usage: test [OPTION...] FILE") && strstr(help, "  -c, --count=N              How many\n"));
  return 0;
}
