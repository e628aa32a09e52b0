/* Atomics for ARM cores that lack the instructions, through the helpers that Linux maps into every process.
   Clang keeps the __sync names for itself, so each function gets its name from an assembler label. */

typedef __UINT8_TYPE__ u8;
typedef __UINT16_TYPE__ u16;
typedef __UINT32_TYPE__ u32;
typedef __UINT64_TYPE__ u64;

/* Both return zero where they stored. */
#define kernel_swap32 ((int (*)(u32, u32, volatile u32 *))0xffff0fc0)
#define kernel_swap64 ((int (*)(const u64 *, const u64 *, volatile u64 *))0xffff0f60)
#define kernel_barrier ((void (*)(void))0xffff0fa0)

static int try_swap(volatile void *place, int size, u64 old, u64 new) {
  if (size == 8) return kernel_swap64(&old, &new, place) == 0;
  volatile u32 *word = (volatile u32 *)((u32)place & ~3u);
  const int shift = ((u32)place & 3) * 8;
  const u32 others = size == 4 ? 0 : *word & ~(((1u << size * 8) - 1) << shift);
  return kernel_swap32(others | (u32)old << shift, others | (u32)new << shift, word) == 0;
}

#define UPDATE(name, T, size, result)                                  \
  T name##_##size(volatile T *, T) __asm__("__sync_" #name "_" #size); \
  T name##_##size(volatile T *place, T value) {                        \
    for (;;) {                                                         \
      const T old = *place;                                            \
      if (try_swap(place, size, old, (T)(result))) return old;         \
    }                                                                  \
  }

/* A mismatch is confirmed by a swap too: a plain read of eight bytes may be torn. */
#define OPERATIONS(T, Signed, size)                                                  \
  T swap_##size(volatile T *, T, T) __asm__("__sync_val_compare_and_swap_" #size);   \
  T swap_##size(volatile T *place, T expected, T value) {                            \
    for (;;) {                                                                       \
      const T old = *place;                                                          \
      if (try_swap(place, size, old, old == expected ? value : old)) return old;     \
    }                                                                                \
  }                                                                                  \
  UPDATE(lock_test_and_set, T, size, value)                                          \
  UPDATE(fetch_and_add, T, size, old + value)                                        \
  UPDATE(fetch_and_sub, T, size, old - value)                                        \
  UPDATE(fetch_and_and, T, size, old & value)                                        \
  UPDATE(fetch_and_or, T, size, old | value)                                         \
  UPDATE(fetch_and_xor, T, size, old ^ value)                                        \
  UPDATE(fetch_and_nand, T, size, ~(old & value))                                    \
  UPDATE(fetch_and_max, T, size, (Signed)old > (Signed)value ? old : value)          \
  UPDATE(fetch_and_min, T, size, (Signed)old < (Signed)value ? old : value)          \
  UPDATE(fetch_and_umax, T, size, old > value ? old : value)                         \
  UPDATE(fetch_and_umin, T, size, old < value ? old : value)

OPERATIONS(u8, __INT8_TYPE__, 1)
OPERATIONS(u16, __INT16_TYPE__, 2)
OPERATIONS(u32, __INT32_TYPE__, 4)
OPERATIONS(u64, __INT64_TYPE__, 8)

void synchronize(void) __asm__("__sync_synchronize");
void synchronize(void) { kernel_barrier(); }
