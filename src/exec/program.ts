import { readFileSync, statSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { TspkgError } from '../base/errors.ts';
import { isExecutable } from '../base/on-path.ts';
import { Elf } from '../binary/elf.ts';
import { startFault } from '../binary/elf-start.ts';
import { inspectBinary } from '../binary/inspect.ts';
import { misfit } from '../binary/misfit.ts';
import type { Target } from '../model/target/target.ts';

export interface Program {
  /** A path that nothing takes for an option, or seeks on PATH. */
  readonly path: string;
  /** The dynamic loader that an ELF program asks for. */
  readonly loader?: string;
  readonly isSanitized?: boolean;
}

const PT_INTERP = 3;

/** Finds the file that `name` means, and checks that it is for the target: emulators fail obscurely on any other. */
export function findProgram(name: string, target: Target): Program {
  const candidates = target.os === 'windows' ? [`${name}.exe`, name] : [name];
  const file = candidates.find((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
  if (file === undefined) throw refusal(name, 'no such file', '`tspkg run` runs the programs on PATH');
  const bytes = readFileSync(file);
  const info = inspectBinary(bytes);
  if (!info) throw refusal(file, 'it is not a compiled program', '`tspkg run` runs scripts');
  const reason = misfit(info, target);
  if (reason) throw refusal(file, `it ${reason}`, `build it for ${target.name}, or name its target with --target`);
  if (info.kind !== 'program') throw refusal(file, `it is ${info.kind === 'object' ? 'an object file' : 'a library'}`);
  const path = isAbsolute(file) || /^\.\.?[/\\]/.test(file) ? file : resolve(file);
  if (info.format !== 'ELF') return { path };
  if (!isExecutable(file)) throw refusal(file, 'it is not executable');
  const elf = new Elf(bytes);
  const fault = target.os === 'linux' ? knownFault(elf) : undefined;
  if (fault) throw refusal(file, `it ${fault}`);
  const segment = elf.segments().find(({ type }) => type === PT_INTERP);
  return {
    path,
    loader: segment?.bytes.toString().split('\0', 1)[0],
    isSanitized: ['asan', 'tsan'].some((name) => bytes.includes(`\0__${name}_init\0`)),
  };
}

/** A kernel does not read the sections, so a program with damaged ones may still run. */
function knownFault(elf: Elf): string | undefined {
  try {
    const fault = startFault(elf);
    return fault?.certain ? fault.text : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function refusal(file: string, reason: string, hint?: string): TspkgError {
  return new TspkgError('cannot-run', `cannot run \`${file}\`: ${reason}`, { hint });
}
