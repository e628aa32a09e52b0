/* Finds a function of a module that is linked in. */
#undef NDEBUG
#include <assert.h>
#include <ltdl.h>

static int answer(void) { return 42; }

static const lt_dlsymlist modules[] = {{"@PROGRAM@", 0}, {"quiz.a", 0}, {"answer", (void *)answer}, {0, 0}};

int main(void) {
  assert(lt_dlpreload_default(modules) == 0 && lt_dlinit() == 0);
  lt_dlhandle module = lt_dlopen("quiz.a");
  assert(module && ((int (*)(void))lt_dlsym(module, "answer"))() == 42);
  assert(!lt_dlsym(module, "question") && lt_dlerror());
  return lt_dlexit();
}
