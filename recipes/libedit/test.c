/* Edits a line with Emacs keys on a pseudo-terminal, and splits it into words. */
#define _XOPEN_SOURCE 700
#undef NDEBUG
#include <assert.h>
#include <fcntl.h>
#include <histedit.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
  int master = posix_openpt(O_RDWR | O_NOCTTY), count;
  assert(master >= 0 && grantpt(master) == 0 && unlockpt(master) == 0);
  FILE *terminal = fdopen(open(ptsname(master), O_RDWR | O_NOCTTY), "r+");
  assert(terminal);
  EditLine *editor = el_init("test", terminal, terminal, stderr);
  assert(el_set(editor, EL_EDITOR, "emacs") == 0);
  /* A quoted word, to the start of the line, "open ", Enter. */
  el_push(editor, "'main valve'\001open \n");
  const char *line = el_gets(editor, &count), **words;
  assert(line && strcmp(line, "open 'main valve'\n") == 0);

  assert(tok_str(tok_init(NULL), line, &count, &words) == 0);
  assert(count == 2 && strcmp(words[1], "main valve") == 0);
  el_end(editor);
  return 0;
}
