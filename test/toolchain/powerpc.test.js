import { expect, test } from 'vitest';
import { writeFiles } from '../support/folders.js';
import { needTools } from '../support/tools.js';
import { toolchainProject } from './project.js';

const QUAD = `#include <stdio.h>
typedef _Complex float __attribute__((mode(KC))) complex_quad;
__float128 __powikf2(__float128, int);
int main(void) {
  volatile __float128 two = 2;
  complex_quad z, __mulkc3(__float128, __float128, __float128, __float128);
  z = __mulkc3(1, two, 3, -4);
  printf("%g %g %g %g", (double)__real__ z, (double)__imag__ z, (double)__powikf2(two, -3), (double)(1 / two));
}
`;

test.for(['gnu', 'musl'])("with %s, PowerPC's helpers for 128-bit floats link and work", async (libc, context) => {
  needTools(context, 'qemu-ppc64le');
  const project = await toolchainProject(`powerpc64le-linux-${libc}`);
  writeFiles(project.cwd, { 'quad.c': QUAD });
  await project.ok('cc -mfloat128 quad.c -o quad');
  expect(await project.exec('quad')).toBe('11 2 0.125 0.5');
});
