/*
 * The handlers that clang's -fsanitize=undefined calls, for musl. Each place is reported once, in the words of LLVM's
 * runtime. Of UBSAN_OPTIONS it reads halt_on_error and abort_on_error.
 */
#include <errno.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef uintptr_t Value;
typedef struct { const char *file; uint32_t line, column; } Place;
/* An integer has kind 0. Its info is twice the logarithm of its width, plus one where it is signed. */
typedef struct { uint16_t kind, info; char name[]; } Type;
typedef struct { Place place; const Type *type, *other; } Typed;
typedef struct { Place place; const Type *type; unsigned char log_alignment, use; } Access;
typedef struct { Place place, attribute; int index; } Argument;

static int is_on(const char *option) {
  const char *options = getenv("UBSAN_OPTIONS"), *found = options ? strstr(options, option) : NULL;
  return found && found[strlen(option)] && strchr("1ty", found[strlen(option)]);
}

static _Noreturn void stop(void) {
  if (is_on("abort_on_error=")) abort();
  _exit(1);
}

__attribute__((format(printf, 2, 3))) static void report(Place *place, const char *format, ...) {
  const uint32_t column = __atomic_exchange_n(&place->column, UINT32_MAX, __ATOMIC_RELAXED);
  if (column == UINT32_MAX) return;
  const int saved = errno;
  char text[512];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  dprintf(2, "%s:%u:%u: runtime error: %s\n", place->file ? place->file : "<unknown>", place->line, column, text);
  if (is_on("halt_on_error=")) stop();
  errno = saved;
}

/* A value that is wider than a pointer comes by its address. */
static const char *spell(char *text, const Type *type, Value value) {
  const unsigned width = 1u << (type->info >> 1), unused = 64 - width;
  if (type->kind != 0 || width > 64) return "a value";
  const uint64_t bits = (width > sizeof value * 8 ? *(const uint64_t *)value : value) << unused;
  if (type->info & 1) sprintf(text, "%lld", (long long)((int64_t)bits >> unused));
  else sprintf(text, "%llu", (unsigned long long)(bits >> unused));
  return text;
}
#define SPELL(type, value) spell((char[24]){0}, type, value)

/* Each handler has a twin for -fno-sanitize-recover. */
#define HANDLER(name, Data)                                                         \
  void __ubsan_handle_##name(Data *data, Value a, Value b, Value c);                \
  void __ubsan_handle_##name##_abort(Data *data, Value a, Value b, Value c) {       \
    __ubsan_handle_##name(data, a, b, c);                                           \
    stop();                                                                         \
  }                                                                                 \
  void __ubsan_handle_##name(Data *data, Value a, Value b, Value c)

#define OVERFLOW(kind, sign)                                                                           \
  HANDLER(kind##_overflow, Typed) {                                                                    \
    report(&data->place, "%s integer overflow: %s %c %s cannot be represented in type %s",             \
           data->type->info & 1 ? "signed" : "unsigned", SPELL(data->type, a), sign, SPELL(data->type, b), data->type->name); \
  }
OVERFLOW(add, '+')
OVERFLOW(sub, '-')
OVERFLOW(mul, '*')

HANDLER(negate_overflow, Typed) {
  report(&data->place, "negation of %s cannot be represented in type %s", SPELL(data->type, a), data->type->name);
}

HANDLER(divrem_overflow, Typed) {
  if (strcmp(SPELL(data->type, b), "-1") != 0) report(&data->place, "division by zero");
  else report(&data->place, "division of %s by -1 cannot be represented in type %s", SPELL(data->type, a), data->type->name);
}

HANDLER(shift_out_of_bounds, Typed) {
  const char *left = SPELL(data->type, a), *right = SPELL(data->other, b), *type = data->type->name;
  const int width = 1 << (data->type->info >> 1);
  if (*right == '-') report(&data->place, "shift exponent %s is negative", right);
  else if (strtoull(right, NULL, 10) >= (unsigned)width)
    report(&data->place, "shift exponent %s is too large for %d-bit type %s", right, width, type);
  else if (*left == '-') report(&data->place, "left shift of negative value %s", left);
  else report(&data->place, "left shift of %s by %s places cannot be represented in type %s", left, right, type);
}

HANDLER(type_mismatch_v1, Access) {
  static const char *const uses[] = {"load of", "store to", "reference binding to", "member access within", "member call on"};
  const char *use = data->use < 5 ? uses[data->use] : "use of", *type = data->type->name;
  const unsigned long alignment = 1ul << data->log_alignment;
  if (!a) report(&data->place, "%s null pointer of type %s", use, type);
  else if (a % alignment)
    report(&data->place, "%s misaligned address %p for type %s, which requires %lu byte alignment", use, (void *)a, type, alignment);
  else report(&data->place, "%s address %p with insufficient space for an object of type %s", use, (void *)a, type);
}

HANDLER(out_of_bounds, Typed) {
  report(&data->place, "index %s out of bounds for type %s", SPELL(data->other, a), data->type->name);
}

HANDLER(load_invalid_value, Typed) {
  report(&data->place, "load of value %s, which is not a valid value for type %s", SPELL(data->type, a), data->type->name);
}

HANDLER(vla_bound_not_positive, Typed) {
  report(&data->place, "variable length array bound evaluates to non-positive value %s", SPELL(data->type, a));
}

HANDLER(float_cast_overflow, Typed) {
  report(&data->place, "a value is outside the range of representable values of type %s", data->other->name);
}

HANDLER(implicit_conversion, Typed) {
  report(&data->place, "implicit conversion from type %s of value %s to type %s changed the value to %s", data->type->name,
         SPELL(data->type, a), data->other->name, SPELL(data->other, b));
}

HANDLER(function_type_mismatch, Typed) {
  report(&data->place, "call to function %p through pointer to incorrect function type %s", (void *)a, data->type->name);
}

HANDLER(pointer_overflow, Place) {
  if (!a) report(data, "applying offset %lu to null pointer", (unsigned long)b);
  else report(data, "pointer index expression with base %p overflowed to %p", (void *)a, (void *)b);
}

HANDLER(nonnull_arg, Argument) {
  report(&data->place, "null pointer passed as argument %d, which is declared to never be null", data->index);
}
HANDLER(nullability_arg, Argument) { __ubsan_handle_nonnull_arg(data, a, b, c); }

HANDLER(nonnull_return_v1, Place) { report((Place *)a, "null pointer returned from function declared to never return null"); }
HANDLER(nullability_return_v1, Place) { __ubsan_handle_nonnull_return_v1(data, a, b, c); }

HANDLER(alignment_assumption, Place) { report(data, "assumption of %lu byte alignment failed for %p", (unsigned long)b, (void *)a); }
HANDLER(invalid_builtin, Place) { report(data, "a builtin function was passed a value that it cannot take"); }

void __ubsan_handle_builtin_unreachable(Place *place) {
  report(place, "execution reached an unreachable program point");
  stop();
}

void __ubsan_handle_missing_return(Place *place) {
  report(place, "execution reached the end of a value-returning function without returning a value");
  stop();
}
