/* The data behind __builtin_cpu_supports and function multiversioning, which Zig's runtime lacks.
   It reports the vendor and the instruction sets; __builtin_cpu_is knows no model. */

#include <cpuid.h>

struct { unsigned vendor, type, subtype, features[1]; } __cpu_model;
unsigned __cpu_features2[3];

enum { BASIC_C, BASIC_D, MORE_B, MORE_C, MORE_D, EXTENDED_C, EXTENDED_D, WORDS };
/* The register state that the kernel must save for an instruction set to be usable. */
enum { ANY = 0, YMM = 0x06, ZMM = 0xe6 };

/* The numbers that GCC and clang share. */
enum {
  CMOV, MMX, POPCNT, SSE, SSE2, SSE3, SSSE3, SSE4_1, SSE4_2, AVX, AVX2, SSE4_A, FMA4, XOP, FMA, AVX512F, BMI, BMI2,
  AES, PCLMUL, AVX512VL, AVX512BW, AVX512DQ, AVX512CD, AVX512VBMI = 26, AVX512IFMA, AVX512VPOPCNTDQ = 30,
  AVX512VBMI2, GFNI, VPCLMULQDQ, AVX512VNNI, AVX512BITALG, ADX = 40, CMPXCHG16B = 46, F16C = 49, LAHF = 54, LM,
  LZCNT = 57, MOVBE, RDRND = 69, RDSEED, SHA = 74, VAES = 78, XSAVE = 81, LEVEL1 = 95, LEVEL2, LEVEL3, LEVEL4
};

static const struct { unsigned char feature, word, bit, state; } sources[] = {
  {CMOV, BASIC_D, 15, ANY}, {MMX, BASIC_D, 23, ANY}, {SSE, BASIC_D, 25, ANY}, {SSE2, BASIC_D, 26, ANY},
  {SSE3, BASIC_C, 0, ANY}, {PCLMUL, BASIC_C, 1, ANY}, {SSSE3, BASIC_C, 9, ANY}, {FMA, BASIC_C, 12, YMM},
  {CMPXCHG16B, BASIC_C, 13, ANY}, {SSE4_1, BASIC_C, 19, ANY}, {SSE4_2, BASIC_C, 20, ANY}, {MOVBE, BASIC_C, 22, ANY},
  {POPCNT, BASIC_C, 23, ANY}, {AES, BASIC_C, 25, ANY}, {XSAVE, BASIC_C, 26, ANY}, {AVX, BASIC_C, 28, YMM},
  {F16C, BASIC_C, 29, YMM}, {RDRND, BASIC_C, 30, ANY}, {BMI, MORE_B, 3, ANY}, {AVX2, MORE_B, 5, YMM},
  {BMI2, MORE_B, 8, ANY}, {AVX512F, MORE_B, 16, ZMM}, {AVX512DQ, MORE_B, 17, ZMM}, {RDSEED, MORE_B, 18, ANY},
  {ADX, MORE_B, 19, ANY}, {AVX512IFMA, MORE_B, 21, ZMM}, {AVX512CD, MORE_B, 28, ZMM}, {SHA, MORE_B, 29, ANY},
  {AVX512BW, MORE_B, 30, ZMM}, {AVX512VL, MORE_B, 31, ZMM}, {AVX512VBMI, MORE_C, 1, ZMM},
  {AVX512VBMI2, MORE_C, 6, ZMM}, {GFNI, MORE_C, 8, ANY}, {VAES, MORE_C, 9, YMM}, {VPCLMULQDQ, MORE_C, 10, YMM},
  {AVX512VNNI, MORE_C, 11, ZMM}, {AVX512BITALG, MORE_C, 12, ZMM}, {AVX512VPOPCNTDQ, MORE_C, 14, ZMM},
  {LAHF, EXTENDED_C, 0, ANY}, {LZCNT, EXTENDED_C, 5, ANY}, {SSE4_A, EXTENDED_C, 6, ANY}, {XOP, EXTENDED_C, 11, YMM},
  {FMA4, EXTENDED_C, 16, YMM}, {LM, EXTENDED_D, 29, ANY},
};

static unsigned *word_of(int feature) {
  return feature < 32 ? __cpu_model.features : &__cpu_features2[feature / 32 - 1];
}
static void set(int feature) { *word_of(feature) |= 1u << feature % 32; }
static int has(int feature) { return *word_of(feature) >> feature % 32 & 1; }

__attribute__((constructor(101))) int __cpu_indicator_init(void) {
  unsigned words[WORDS] = {0}, name = 0, saved = 0, unused;
  if (__cpu_model.vendor) return 0;
  __get_cpuid(0, &unused, &name, &unused, &unused);
  __get_cpuid(1, &unused, &unused, &words[BASIC_C], &words[BASIC_D]);
  __get_cpuid_count(7, 0, &unused, &words[MORE_B], &words[MORE_C], &words[MORE_D]);
  __get_cpuid(0x80000001, &unused, &unused, &words[EXTENDED_C], &words[EXTENDED_D]);
  if (words[BASIC_C] & bit_OSXSAVE) __asm__("xgetbv" : "=a"(saved), "=d"(unused) : "c"(0));

  for (unsigned i = 0; i < sizeof sources / sizeof *sources; i++) {
    const int usable = (saved & sources[i].state) == sources[i].state;
    if (usable && words[sources[i].word] >> sources[i].bit & 1) set(sources[i].feature);
  }
  if (has(LM) && has(SSE2)) set(LEVEL1);
  if (has(LEVEL1) && has(CMPXCHG16B) && has(POPCNT) && has(LAHF) && has(SSE4_2)) set(LEVEL2);
  if (has(LEVEL2) && has(AVX2) && has(BMI) && has(BMI2) && has(F16C) && has(FMA) && has(LZCNT) && has(MOVBE)) set(LEVEL3);
  if (has(LEVEL3) && has(AVX512BW) && has(AVX512CD) && has(AVX512DQ) && has(AVX512VL)) set(LEVEL4);
  __cpu_model.vendor = name == signature_INTEL_ebx ? 1 : name == signature_AMD_ebx ? 2 : 3;
  return 0;
}
