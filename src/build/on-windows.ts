import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { TspkgError } from '../base/errors.ts';
import { withUnixLines } from '../base/text/line-ends.ts';
import { filesUnder } from './find-files.ts';
import type { Folders, PackageInput } from './job.ts';
import { isSanitized } from './sanitized.ts';
import type { Spec } from './spec.ts';

/** The keys of a recipe that take a POSIX shell or its utilities. */
const FOR_A_SHELL = ['prepare', 'libraries', 'emulate', 'host-programs'] as const;

/** Makes what CMake installed as it is on other hosts. It ends the lines of generated files with CRLF, and notes modes beside them. */
export function undoWindowsHabits({ source, destdir }: Folders): void {
  if (process.platform !== 'win32') return;
  const shipped = [...filesUnder(source)];
  for (const [path, file] of filesUnder(destdir)) {
    if (path.endsWith(':cmake_mode_t')) rmSync(file);
    if (!/\.(h|hh|hpp|pc|cmake)$/.test(path)) continue;
    const bytes = readFileSync(file);
    const isShipped = shipped.some(
      ([name, own]) => basename(name) === basename(path) && readFileSync(own).equals(bytes),
    );
    if (!isShipped) writeFileSync(file, withUnixLines(bytes));
  }
}

/** Why a Windows host cannot build a package, if that is so. */
export function windowsObstacle(input: PackageInput, spec: Spec): TspkgError | undefined {
  const { recipe, linkage, tools, profile } = input;
  if (process.platform !== 'win32' || spec.style === 'prebuilt') return undefined;
  const key = FOR_A_SHELL.find((each) => spec[each] !== undefined && spec[each] !== false);
  const tool = tools.find(({ step }) => step.obstacle);
  const reason = [
    !['sources', 'cmake'].includes(spec.style) && `its recipe has the ${spec.style} style`,
    key && `its recipe sets \`${key}\``,
    tool && `it is built with ${tool.name}`,
    linkage === 'shared' && 'it is a shared library',
    isSanitized({ profile, spec }) && 'it is built with a sanitizer',
  ].find(Boolean);
  if (!reason) return undefined;
  return new TspkgError('unsupported-host', `${recipe.name} ${recipe.version} cannot be built on Windows`, {
    details: [`${reason}, which needs a POSIX shell and its utilities`],
    hint: 'build it on Linux, macOS or WSL, `tspkg publish` it there, and set TSPKG_CACHE to that cache',
  });
}
