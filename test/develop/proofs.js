// What proves a runtime. `npm test` asks it of a few targets, and `npm run runtimes` of all.
import { writeFiles } from '../support/folders.js';
import { succeed } from '../support/run.js';

const LOOP = `int main(void) {
  int sum = 0;
  for (int at = 0; at < 7; at++)
    sum += at;
  if (sum != 21)
    return 1;
  return 0;
}
`;

/** For each: its flags, a program, and what the program or the `report` must then say. */
export const PLANTED = {
  undefined: {
    flags: '-fsanitize=undefined',
    source: `int main(int one, char **words) {
  int pair[2] = {0}, big = 2147483647;
  long long wide = -9223372036854775807;
  big += one;
  wide -= one + 1;
  return (one << (one + 40)) * 0 * *(volatile int *)&pair[one + 2];
}
`,
    says: [
      /app.c:4:7: runtime error: signed integer overflow: 2147483647 \+ 1 cannot be represented in type 'int'/,
      /app.c:5:8: .* -9223372036854775807 - 2 cannot/,
      /app.c:6:15: .*shift exponent 41 is too large for 32-bit type 'int'/,
      /app.c:6:\d+: .*index 3 out of bounds for type 'int\[2\]'/,
    ],
  },
  address: {
    flags: '-fsanitize=address',
    source: `#include <sanitizer/asan_interface.h>
#include <stdlib.h>
int main(int one, char **words) { volatile char *bytes = malloc(4); free((void *)bytes); return bytes[one]; }
`,
    says: [/AddressSanitizer: heap-use-after-free/],
  },
  leak: {
    flags: '-fsanitize=address',
    source:
      '#include <stdlib.h>\nvoid *volatile kept;\nint main(void) { for (int at = 0; at < 9; at++) kept = malloc(77); }\n',
    says: [/LeakSanitizer: detected memory leaks.*leak of \d+ byte/s],
  },
  thread: {
    flags: '-fsanitize=thread',
    source: `#include <pthread.h>
#include <unistd.h>
int shared;
void *other(void *unused) { shared = 1; return 0; }
int main(void) { pthread_t thread; pthread_create(&thread, 0, other, 0); usleep(100000); shared = 2; pthread_join(thread, 0); }
`,
    says: [/ThreadSanitizer: data race/],
  },
  coverage: {
    flags: '--coverage',
    source: LOOP,
    report: 'llvm-cov-19 gcov -t app*.gcda',
    says: [/ 7: +4: +sum \+= at/, /#####: +6: +return 1/],
  },
  profile: {
    flags: '-fprofile-instr-generate -fcoverage-mapping',
    source: LOOP,
    report:
      'llvm-profdata-19 merge default.profraw -o app.profdata && llvm-cov-19 show app -instr-profile=app.profdata',
    says: [/ 4\| +7\| +sum \+= at/, / 6\| +0\| +return 1/],
  },
  openmp: {
    flags: '-fopenmp',
    source: `#include <omp.h>
#include <stdio.h>
int main(void) {
  long sum = 0, threads = 0;
#pragma omp parallel num_threads(3) reduction(+ : sum, threads)
  {
    threads += 1 << omp_get_thread_num();
#pragma omp for schedule(dynamic)
    for (int at = 1; at <= 1000; at++) sum += at;
  }
  fprintf(stderr, "%ld %ld\\n", sum, threads);
}
`,
    says: [/^500500 7$/m],
  },
};

/** Gives `runs`, `links` where the program is not to be run, or `n/a` where the target refuses. Throws where the proof fails. */
export async function proveRuntime(project, name, { runs = true } = {}) {
  const { flags, source, report, says } = PLANTED[name];
  writeFiles(project.cwd, { 'app.c': source });
  const built = await project.try(['run', '--', 'sh', '-c', `rm -f *.gcda *.profraw; cc -g -w ${flags} app.c -o app`]);
  if (/ld: error: \S+ has no |unsupported option '-fsanitize|'(omp|sanitizer\/\w+)\.h' file not/.test(built.stderr))
    return 'n/a';
  if (built.status !== 0) throw new Error(built.stderr);
  if (!runs) return 'links';
  const { stderr } = await project.try(['exec', './app']);
  const said = report ? await succeed('sh', ['-c', report], project) : stderr;
  const missed = says.find((pattern) => !pattern.test(said));
  if (missed) throw new Error(`${name} did not say ${missed}, but:\n${said}`);
  return 'runs';
}
