import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TspkgError } from '../../base/errors.ts';
import { ifExists } from '../../base/files.ts';
import { DEBIAN, debianName } from '../../debian/names.ts';
import { isCompilerRuntime } from '../../debian/needs.ts';
import type { LockedDebian } from '../../debian/schema.ts';
import { LOCKFILE } from '../../model/project-folder.ts';
import type { PlannedLibrary } from '../../step/planned.ts';
import type { Toolchain } from '../../step/toolchain.ts';
import type { Session } from '../../store/session.ts';
import { debianLibraryStep, SHARED_ONLY } from './library-step.ts';

/** A lock's Debian packages as libraries, dependencies first. `built` are its libraries with recipes. */
export function planDebian(
  locked: LockedDebian | undefined,
  toolchain: Toolchain,
  built: readonly PlannedLibrary[],
): PlannedLibrary[] {
  if (!locked) return [];
  const roots = Object.values(locked.requested).map((root) => root.package);
  const planned = new Map(built.map((library) => [library.name, library]));
  const entered = new Set<string>();
  /** Undefined for a package that is left out, or that is still being planned: Debian's dependencies have cycles. */
  const plan = (name: string): PlannedLibrary | undefined => {
    const pin = Object.hasOwn(locked.packages, name) ? locked.packages[name] : undefined;
    if (!pin)
      throw new TspkgError('stale-lock', `${LOCKFILE} does not pin ${DEBIAN}${name}`, { hint: 'run `tspkg install`' });
    if (pin['replaced-by']) return planned.get(pin['replaced-by']);
    if (entered.has(name) || (toolchain.family === 'gcc' && isCompilerRuntime(name))) return planned.get(DEBIAN + name);
    entered.add(name);
    const direct = new Set(pin.dependencies.flatMap((other) => plan(other) ?? []));
    const libraries = new Set(direct);
    for (const { dependencies } of libraries)
      for (const other of dependencies) libraries.add(planned.get(other) as PlannedLibrary);
    const requires = [...direct]
      .filter((each) => !isCompilerRuntime(debianName(each.name) ?? ''))
      .flatMap(({ modules }) => modules);
    const step = debianLibraryStep({
      name,
      pin,
      suite: locked,
      target: toolchain.target,
      libraries: [...libraries],
      requires,
    });
    const dependencies = [...direct].map((each) => each.name);
    const library = { name: DEBIAN + name, version: pin.version, step, dependencies, modules: [name] };
    planned.set(library.name, { ...library, indirect: !roots.includes(name) });
    return planned.get(library.name);
  };
  roots.toSorted().forEach(plan);
  return [...planned.values()].slice(built.length);
}

/** Refuses a package that was asked for and has no static library, and warns of such dependencies. Their trees are present. */
export function checkStatic({ store, report }: Session, libraries: readonly PlannedLibrary[], target: string): void {
  const sharedOnly = (library: PlannedLibrary) =>
    ifExists(() => readFileSync(join(store.linkPath(library.step.key), SHARED_ONLY), 'utf8'));
  const lacking = libraries.filter((library) => debianName(library.name) && sharedOnly(library));
  const asked = lacking.find(({ indirect }) => !indirect);
  const remedy = (name: string) => `\`tspkg add ${name} --features shared\``;
  if (asked) {
    throw new TspkgError('no-static-library', `${asked.name} has no static library for ${target}`, {
      details: [`it has only ${sharedOnly(asked)?.trim().split('\n').join(', ')}`],
      hint: `to link that, and have the device load it, run ${remedy(asked.name)}`,
    });
  }
  if (lacking.length === 0) return;
  const names = lacking.map(({ name }) => name).join(', ');
  const message = `no static library for ${target} in ${names}. If a link misses their symbols, run ${remedy('NAME')}`;
  report({ type: 'warning', message });
}
