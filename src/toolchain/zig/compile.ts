import { basename, extname } from 'node:path';
import { chunks, clangJobs, forManyFiles } from '../../base/clang-jobs.ts';
import { byPreamble, type Preamble } from '../../base/preambles.ts';
import { withFewerFeatures } from './fewer-features.ts';
import type { Workshop } from './workshop.ts';

/** Starting the compiler costs more than a small file does. The size is fixed, so job counts change no byte. */
const BATCH = 48;

/** A C library's headers are small, so it takes this many files to repay precompiling them. */
const SHARING_A_PREAMBLE = 20;

export interface CompileOptions {
  /** Files to a process. Lower it for large files, so that they spread over the cores. */
  readonly batch?: number;
  /** Default: a file's first header. */
  readonly preamble?: Preamble;
}

interface Unit {
  readonly source: string;
  /** Unique within one call, and the name that the object has in an archive. */
  readonly stem: string;
}

/**
 * Compiles C, C++ and assembly files for the workshop's machine, and returns their objects in the same order.
 * Paths, in flags too, are relative to the workshop. Only the folders that `flags` name are searched for headers;
 * the compiler's own are in `zig/include`.
 */
export async function compile(
  shop: Workshop,
  sources: readonly string[],
  flags: readonly string[],
  { batch = BATCH, preamble }: CompileOptions = {},
): Promise<string[]> {
  const driver = ['clang', ...shop.machineFlags, '--no-default-config', '-nostdinc', '-w', ...flags, '-c'];
  const folder = shop.folder();
  const units = nameUnits(sources);
  const assemble = ({ source, stem }: Unit) => shop.zig([...driver, source, '-o', `${folder}/${stem}.o`]);
  const inBatches = async (extension: string) => {
    const own = units.filter(({ source }) => extname(source) === extension);
    // The compiler writes each object beside its source, so each source gets a stand-in in a folder of ours.
    const standIn = ({ source, stem }: Unit) =>
      shop.write(`${folder}/${stem}${extension}`, `#include "../${source}"\n`);
    if (own[0] === undefined) return;
    const job = withFewerFeatures(shop.target, await compilerArguments(shop, [...driver, standIn(own[0])]));
    // A precompiled header changes the order in which C++ templates are instantiated.
    const fewest = extension === '.c' ? SHARING_A_PREAMBLE : Infinity;
    const compiler = {
      job,
      cwd: shop.path('.'),
      folder,
      fewest,
      preamble,
      run: (args: readonly string[]) => shop.zig(args),
    };
    const together = async (args: readonly string[], standIns: string[]) => {
      await shop.zig([...args, ...standIns]);
      await shop.remove(standIns);
    };
    await byPreamble(own, compiler, (group, args) =>
      Promise.all(chunks(group, batch).map((chunk) => together(args, chunk.map(standIn)))),
    );
  };
  const assembly = units.filter(({ source }) => !/\.c(pp)?$/.test(source));
  await Promise.all([inBatches('.c'), inBatches('.cpp'), ...assembly.map(assemble)]);
  return units.map(({ stem }) => `${folder}/${stem}.o`);
}

/** What the driver would run for one file, less that file. */
export async function compilerArguments(shop: Workshop, driverArguments: readonly string[]): Promise<string[]> {
  const { stderr } = await shop.zig([...driverArguments, '-###']);
  return forManyFiles(clangJobs(stderr).find((words) => words.includes('-cc1')) ?? []).slice(1);
}

function nameUnits(sources: readonly string[]): Unit[] {
  const seen = new Map<string, number>();
  return sources.map((source) => {
    const name = basename(source, extname(source));
    // Some hosts' file names ignore case, and a libc has both `_exit` and `_Exit`.
    const count = (seen.get(name.toLowerCase()) ?? 0) + 1;
    seen.set(name.toLowerCase(), count);
    return { source, stem: count > 1 ? `${name}~${count}` : name };
  });
}
