/* Edits a line with Emacs keys, and expands a reference to the history. */
#undef NDEBUG
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include <readline/history.h>
#include <readline/readline.h>

int main(void) {
  /* "world", to the start of the line, "hello ", Enter. */
  const char keys[] = "world\001hello \n";
  FILE *typed = fopen("keys", "wb");
  assert(typed && fputs(keys, typed) >= 0 && fclose(typed) == 0);
  rl_instream = fopen("keys", "rb");
  rl_outstream = fopen("screen", "w");
  char *line = readline("> "), *expanded;
  assert(line && strcmp(line, "hello world") == 0);

  using_history();
  add_history(line);
  using_history();
  assert(history_expand((char[]){"goodbye !$"}, &expanded) == 1);
  assert(strcmp(expanded, "goodbye world") == 0);
  return 0;
}
