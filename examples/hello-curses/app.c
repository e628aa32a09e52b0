/* Draws a box with ncurses, then reads it back from the screen and prints it as plain text. */
#include <curses.h>
#include <stdio.h>
#include <sys/utsname.h>

int main(void) {
  struct utsname system;
  char line[64];
  FILE *nowhere = fopen("/dev/null", "w");
  if (uname(&system) != 0 || !nowhere || !newterm("xterm-256color", nowhere, stdin)) return 1;

  start_color();
  WINDOW *window = newwin(3, 44, 0, 0);
  wborder(window, '|', '|', '-', '-', '+', '+', '+', '+');
  mvwprintw(window, 1, 2, "Hello from %s, in %d colours", system.machine, COLORS);
  wrefresh(window);

  for (int row = 0; row < 3; row++) {
    mvwinnstr(window, row, 0, line, 44);
    puts(line);
  }
  endwin();
  return 0;
}
