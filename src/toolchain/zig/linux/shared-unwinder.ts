import { compile } from '../compile.ts';
import type { Workshop } from '../workshop.ts';

const EVERYWHERE = `Backtrace DeleteException ForcedUnwind GetCFA GetDataRelBase GetLanguageSpecificData GetRegionStart
  GetTextRelBase RaiseException Resume Resume_or_Rethrow`;
const DWARF = 'FindEnclosingFunction Find_FDE GetGR GetIP GetIPInfo SetGR SetIP';
const ARM = 'Complete VRS_Get VRS_Pop VRS_Set';
/** PowerPC's long double is a pair of doubles, which Zig's runtime cannot work with. */
const DOUBLE_DOUBLE = `gcc_qadd gcc_qsub gcc_qmul gcc_qdiv multc3 divtc3 powitf2 fixtfdi fixunstfdi floatditf floatunditf
  fixtfti fixunstfti floattitf floatuntitf`;

/**
 * A stub of the device's libgcc_s, which programs that unwind are linked with, as GCC does it. glibc ends a thread by
 * that library's unwinder, and a cleanup that asked ours about its frames would crash. `-static-libgcc` takes ours.
 */
export async function sharedUnwinder(shop: Workshop): Promise<void> {
  const arm = shop.target.family === 'arm';
  const names = [
    ...`${EVERYWHERE} ${arm ? ARM : DWARF}`.split(/\s+/).map((name) => `_Unwind_${name}`),
    ...(arm ? [0, 1, 2].map((index) => `__aeabi_unwind_cpp_pr${index}`) : ['__register_frame', '__deregister_frame']),
    ...(arm ? ['__gnu_unwind_frame'] : []),
    '__gcc_personality_v0',
    ...(shop.target.family === 'ppc64' ? DOUBLE_DOUBLE.split(/\s+/).map((name) => `__${name}`) : []),
  ];
  const text = names.map((name) => `.globl ${name}\n.type ${name}, %function\n${name}: .zero 4\n`).join('');
  const objects = await compile(shop, [shop.write('stubs/libgcc_s.s', text)], []);
  await shop.zig(['ld.lld', '-shared', '-s', '-soname=libgcc_s.so.1', ...objects, '-o', 'out/lib/libgcc_s.so.1']);
  shop.write('out/lib/libgcc_s.so', 'GROUP(libgcc_s.so.1 libgcc.a)\n');
}
