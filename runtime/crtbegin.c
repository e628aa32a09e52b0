/* What each program and shared library needs so that its exit handlers run when it is unloaded. */

#ifdef SHARED
__attribute__((visibility("hidden"))) void *__dso_handle = &__dso_handle;

extern void __cxa_finalize(void *) __attribute__((weak));

__attribute__((destructor)) static void finalize(void) {
  if (__cxa_finalize) __cxa_finalize(__dso_handle);
}
#else
__attribute__((visibility("hidden"))) void *__dso_handle = 0;
#endif
