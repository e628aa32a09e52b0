/* Converts sRGB's red to Lab. */
#undef NDEBUG
#include <assert.h>
#include <lcms2.h>
#include <math.h>

int main(void) {
  cmsHTRANSFORM transform = cmsCreateTransform(cmsCreate_sRGBProfile(), TYPE_RGB_8, cmsCreateLab4Profile(NULL),
                                               TYPE_Lab_DBL, INTENT_RELATIVE_COLORIMETRIC, 0);
  assert(transform);
  cmsCIELab lab;
  cmsDoTransform(transform, "\xff\0\0", &lab, 1);
  assert(fabs(lab.L - 54.29) < 0.1 && fabs(lab.a - 80.81) < 0.1 && fabs(lab.b - 69.89) < 0.1);
  return 0;
}
