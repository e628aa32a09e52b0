import { builtinCatalog } from '../../../recipe/catalog.ts';
import { defineStep, type Step } from '../../../step/step.ts';

/** Its runtimes read what the distribution's clang writes. It goes with the compiler, so a lock need not pin it. */
const VERSION = '19.1.7';

const USED =
  /^(compiler-rt\/(LICENSE|include\/|lib\/(asan|builtins\/assembly|interception|lsan|profile|sanitizer_common|tsan\/rtl|ubsan))|openmp\/(LICENSE|runtime\/src\/))/;

/** The part of LLVM's source that the runtimes are built from. It is unpacked once, since the whole is large. */
export function llvmSourceStep(): Step {
  const recipe = builtinCatalog()
    .get('llvm-runtimes')
    ?.versions.find(({ version }) => version === VERSION);
  if (!recipe) throw new Error(`the catalogue lacks llvm-runtimes ${VERSION}`);
  return defineStep({
    name: recipe.name,
    title: `the source of LLVM ${VERSION}'s runtimes`,
    kind: 'unpack',
    inputs: [`recipe ${recipe.hash}`, `files ${USED.source}`],
    sources: [recipe.source],
    run: ({ out, unpack }) =>
      unpack(recipe.source, out, { filter: (path) => USED.test(path) && !path.includes('/tests/'), final: true }),
  });
}
