/* Atomic objects too large for the CPU's instructions, under a spin lock. Zig's runtime has these only for some
   CPUs. Clang keeps the __atomic names for itself, so each function gets its name from an assembler label. */

typedef __SIZE_TYPE__ size_t;

/* A label is taken as it is, so it must have the underscore that 32-bit Windows puts before C names. */
#define QUOTE(text) #text
#define EXPAND(macro) QUOTE(macro)
#define NAMED(name) __asm__(EXPAND(__USER_LABEL_PREFIX__) "__atomic_" #name)

void load(size_t, void *, void *, int) NAMED(load);
void store(size_t, void *, void *, int) NAMED(store);
void exchange(size_t, void *, void *, void *, int) NAMED(exchange);
_Bool compare_exchange(size_t, void *, void *, void *, int, int) NAMED(compare_exchange);
_Bool is_lock_free(size_t, void *) NAMED(is_lock_free);

int sched_yield(void);

static int locks[64];

static int *lock(void *object) {
  int *held = &locks[(size_t)object / 16 % 64];
  while (__atomic_exchange_n(held, 1, __ATOMIC_SEQ_CST)) sched_yield();
  return held;
}

static void unlock(int *held) { __atomic_store_n(held, 0, __ATOMIC_SEQ_CST); }

void load(size_t size, void *object, void *result, int order) {
  int *held = lock(object);
  __builtin_memcpy(result, object, size);
  unlock(held);
}

void store(size_t size, void *object, void *value, int order) {
  int *held = lock(object);
  __builtin_memcpy(object, value, size);
  unlock(held);
}

void exchange(size_t size, void *object, void *value, void *result, int order) {
  int *held = lock(object);
  for (size_t i = 0; i < size; i++) {
    /* `value` and `result` may be the same buffer. */
    const char old = ((char *)object)[i];
    ((char *)object)[i] = ((char *)value)[i];
    ((char *)result)[i] = old;
  }
  unlock(held);
}

_Bool compare_exchange(size_t size, void *object, void *expected, void *value, int success, int failure) {
  int *held = lock(object);
  const _Bool same = __builtin_memcmp(object, expected, size) == 0;
  if (same) __builtin_memcpy(object, value, size);
  else __builtin_memcpy(expected, object, size);
  unlock(held);
  return same;
}

_Bool is_lock_free(size_t size, void *object) {
  const size_t widest = __atomic_always_lock_free(8, 0) ? 8 : 4;
  return size <= widest && (size & (size - 1)) == 0 && ((size_t)object & (size - 1)) == 0;
}

#define UPDATE(name, T, size, result)                     \
  T name##_##size(T *, T, int) NAMED(name##_##size);      \
  T name##_##size(T *object, T value, int order) {        \
    int *held = lock(object);                             \
    const T old = *object;                                \
    *object = (result);                                   \
    unlock(held);                                         \
    return old;                                           \
  }

#define OPERATIONS(T, size)                                                                  \
  T load_##size(T *, int) NAMED(load_##size);                                                \
  T load_##size(T *object, int order) {                                                      \
    T result;                                                                                \
    load(size, object, &result, order);                                                      \
    return result;                                                                           \
  }                                                                                          \
  void store_##size(T *, T, int) NAMED(store_##size);                                        \
  void store_##size(T *object, T value, int order) { store(size, object, &value, order); }   \
  _Bool swap_##size(T *, T *, T, int, int) NAMED(compare_exchange_##size);                   \
  _Bool swap_##size(T *object, T *expected, T value, int success, int failure) {             \
    return compare_exchange(size, object, expected, &value, success, failure);               \
  }                                                                                          \
  UPDATE(exchange, T, size, value)                                                           \
  UPDATE(fetch_add, T, size, old + value)                                                    \
  UPDATE(fetch_sub, T, size, old - value)                                                    \
  UPDATE(fetch_and, T, size, old & value)                                                    \
  UPDATE(fetch_or, T, size, old | value)                                                     \
  UPDATE(fetch_xor, T, size, old ^ value)                                                    \
  UPDATE(fetch_nand, T, size, ~(old & value))

/* Where the compiler has instructions for a size, code that mixes both must agree: those sizes take no lock. */
#if __GCC_ATOMIC_LLONG_LOCK_FREE < 2
OPERATIONS(__UINT64_TYPE__, 8)
#endif
#ifdef __SIZEOF_INT128__
OPERATIONS(unsigned __int128, 16)
#endif
