/* Draws a panel, a menu, a form and a wide character into a file, and reads them back from the screen. */
#undef NDEBUG
#include <assert.h>
#include <form.h>
#include <locale.h>
#include <menu.h>
#include <ncursesw/curses.h>
#include <panel.h>
#include <string.h>

int main(void) {
  int utf8 = setlocale(LC_ALL, "C.UTF-8") != NULL;
  FILE *terminal = fopen("screen", "w+");
  assert(terminal && newterm("xterm-256color", terminal, stdin));
#ifdef _WIN32
  /* The size is the console's, and there is none. */
  assert(resize_term(24, 80) == OK);
#endif
  assert(start_color() == OK && COLORS == 256 && init_pair(1, 208, 17) == OK);

  ITEM *items[] = {new_item("first", ""), new_item("second", ""), NULL};
  MENU *menu = new_menu(items);
  assert(post_menu(menu) == E_OK && menu_driver(menu, REQ_DOWN_ITEM) == E_OK && current_item(menu) == items[1]);
  assert(unpost_menu(menu) == E_OK);

  FIELD *fields[] = {new_field(1, 4, 0, 0, 0, 0), NULL};
  FORM *form = new_form(fields);
  assert(post_form(form) == E_OK && form_driver(form, 'o') == E_OK && form_driver(form, 'k') == E_OK);
  assert(form_driver(form, REQ_VALIDATION) == E_OK && strcmp(field_buffer(fields[0], 0), "ok  ") == 0);

  WINDOW *window = newwin(3, 20, 5, 5);
  assert(new_panel(window) && wattron(window, COLOR_PAIR(1)) == OK && mvwprintw(window, 0, 0, "%.2f", 2.5) == OK);
  if (utf8) assert(mvwaddwstr(window, 1, 0, L"\u65e5") == OK && getcurx(window) == 2);
  update_panels();
  assert(doupdate() == OK);
  endwin();

  static char sent[20000];
  rewind(terminal);
  assert(fread(sent, 1, sizeof sent - 1, terminal) > 0);
  assert(strstr(sent, "38;5;208m") && strstr(sent, "2.50") && (!utf8 || strstr(sent, "\xe6\x97\xa5")));
  return 0;
}
