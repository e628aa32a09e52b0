// Each runtime must find a planted bug, or count right.
import { describe, expect, test } from 'vitest';
import { succeed } from '../support/run.js';
import { needTools } from '../support/tools.js';
import { ARM, BUILD_APP, developProject, GLIBC, MUSL, WINDOWS } from './project.js';
import { PLANTED, proveRuntime } from './proofs.js';

test.for([...Object.keys(PLANTED).map((name) => [name, GLIBC]), ['undefined', ARM], ['coverage', ARM]])(
  '%s works on %s',
  async ([name, target], context) => {
    needTools(context, 'llvm-cov-19', 'qemu-arm');
    expect(await proveRuntime(developProject(target), name)).toBe('runs');
  },
);

test('the asan profile finds an overrun inside a library, and names its line', async (context) => {
  needTools(context, 'addr2line');
  const project = developProject(GLIBC, '[dependencies]\nupper = "*"');
  expect(await project.sh(`${BUILD_APP}; ./app`, '--profile', 'asan')).toBe('42 1');
  const { status, stderr } = await project.try(['exec', '--profile', 'asan', './app', 'past']);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/heap-buffer-overflow.* in lower \S*lower.c:6/s)]);
});

test('a profile with UBSan and --coverage builds the libraries too', async () => {
  const profile = '[profile.ci]\ninherits = "debug"\ncflags = ["--coverage", "-fsanitize=undefined"]';
  const project = developProject(GLIBC, `[dependencies]\nupper = "*"\n${profile}`);
  expect(await project.sh(`${BUILD_APP}; ./app; ls *.gcda`, '--profile', 'ci')).toMatch(/^42 1app\S*gcda\n$/);
});

test("a library's probe never finds OpenMP because the store happens to have it", async () => {
  const files = {
    'recipes/upper/source/upper.c': 'int upper;\n',
    'recipes/upper/recipe.toml': `summary = "Probes"\nlicense = "MIT"\n[build]\nstyle = "sources"\nsources = ["upper.c"]
prepare = [["sh", "-c", "! echo 'int main() {}' | cc -fopenmp -xc -"]]
[[versions]]\nversion = "1.0"\norigins = [{ folder = "source" }]`,
  };
  const project = developProject(GLIBC, '', files);
  await proveRuntime(project, 'openmp');
  expect((await project.try(['add', 'upper'])).stderr).toContain('ready for');
});

describe('where a runtime cannot be had', () => {
  const files = { 'app.c': 'int main(int count, char **words) { return (count << 30) * 4; }\n' };

  test.for([
    [MUSL, '-fsanitize=thread', /has no ThreadSanitizer\nhint: .*x86_64-linux-gnu/],
    [WINDOWS, '--coverage', /has no runtime for coverage\nhint: .*Linux/],
  ])('%s refuses %s, and says which target has it', async ([target, flag, message]) => {
    const { status, stderr } = await developProject(target, '', files).try([
      'run',
      '--',
      'cc',
      flag,
      'app.c',
      '-o',
      'app',
    ]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
  });

  test('a trap needs none', async () => {
    const project = developProject(MUSL, '', files);
    await project.sh('cc -fsanitize=undefined -fsanitize-trap=all app.c -o app');
    expect(await succeed('sh', ['-c', './app; echo $?'], project)).toBe('132\n');
  });
});
