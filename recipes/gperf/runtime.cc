/* All that gperf needs of the C++ runtime, which would take many times as long to build as gperf. */
#include <stdio.h>
#include <stdlib.h>

void *operator new(size_t size) {
  if (void *memory = malloc(size ? size : 1)) return memory;
  fputs("gperf: out of memory\n", stderr);
  exit(1);
}

void *operator new[](size_t size) { return operator new(size); }
void operator delete(void *memory) noexcept { free(memory); }
void operator delete[](void *memory) noexcept { free(memory); }

extern "C" void __cxa_pure_virtual() { abort(); }
