/** The commands that `clang -###` printed, each as its words. */
export function clangJobs(printed: string): string[][] {
  const lines = printed.split(/\r?\n/).filter((line) => line.startsWith(' "'));
  return lines.map((line) =>
    [...line.matchAll(/"((?:[^"\\]|\\.)*)"/g)].map(([, word = '']) => word.replace(/\\(.)/g, '$1')),
  );
}

/**
 * A compile less its file, which is the last word: `clang -cc1` takes many, though the driver never says so. It frees each
 * file's memory for the next, and writes objects in place, so the caller must drop those of a batch that fails.
 */
export function forManyFiles(job: readonly string[]): string[] {
  const perFile = ['-o', '-main-file-name'];
  const words = job.slice(0, -1).filter((word, at) => !perFile.includes(word) && !perFile.includes(job[at - 1] ?? ''));
  return [...words.filter((word) => word !== '-disable-free'), '-fno-temp-file'];
}

export function chunks<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}
