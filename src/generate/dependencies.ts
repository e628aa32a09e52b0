import { GENERATED } from '../debian/names.ts';
import { argsOf, type Configurable, choosesLibrary } from './args.ts';
import { isTlsLibrary } from './protections.ts';
import type { Candidate } from './source-info.ts';
import { ASKING_STYLES, type Want, type Wants } from './wants.ts';

/** The part of a draft that decides its dependencies. */
interface Choosing extends Configurable {
  readonly wants: Wants;
  uses(name: string): boolean;
  isAvailable(name: string): boolean;
  isOnDemand(name: string): boolean;
  namedBy(args: readonly string[]): string[];
}

/**
 * The libraries that a draft is built with. An optional one is left out, except for one TLS library: where Debian links several, they
 * are alternatives. The build files are followed as if all libraries that have no option were there, to see which of them they take.
 */
export function chooseDependencies(draft: Choosing): Candidate[] {
  const { candidates } = draft.source;
  const linked = candidates.filter(
    (each) => each.linked && draft.isAvailable(each.name) && !draft.isOnDemand(each.name),
  );
  const plain = linked.filter((each) => draft.switchesFor(each).length === 0);
  const [first, ...others] = tlsLibraries(draft, linked);
  const libraries = candidates.filter((each) => draft.uses(each.name) || each === first || plain.includes(each));
  const offer = { libraries, args: plain.length > 0 ? argsOf(draft, libraries) : [] };
  const wantOf = (each: Candidate) => draft.wants.of(each, offer);
  const isTaken = (each: Candidate) => plain.includes(each) && /^(required|optional)$/.test(wantOf(each) ?? '');
  const isOpen = first && others.length > 0 && plain.includes(first) && !isTaken(first);
  const tls = (isOpen && others.find(isTaken)) || first;
  const isDefault = (each: Candidate) =>
    plain.includes(each) &&
    (tls && isTlsLibrary(each) ? wantOf(each) === 'required' : isLikely(draft, each, wantOf(each)));
  return candidates.filter((each) => draft.uses(each.name) || each === tls || isDefault(each));
}

/** The one that a change has added, or else those of the catalogue that no failure has turned off, Debian's choice first. */
function tlsLibraries(draft: Choosing, linked: readonly Candidate[]): Candidate[] {
  const added = draft.source.candidates.find((each) => isTlsLibrary(each) && draft.uses(each.name));
  if (added) return [added];
  const isOn = (each: Candidate) => draft.adjustments.options?.[draft.mainSwitchFor(each)?.name ?? ''] !== false;
  const offered = linked.filter((each) => isTlsLibrary(each) && !each.name.startsWith(GENERATED) && isOn(each));
  const debians = draft.namedBy(draft.source.rules?.args ?? []);
  return [...new Set([...offered.filter(({ name }) => debians.includes(name)), ...offered])];
}

/**
 * Whether a library is built from the start. Any other waits until a failure names it. So does one from Debian's source
 * that the build may do without, since it may take long and then fail.
 */
function isLikely(draft: Choosing, candidate: Candidate, want: Want): boolean {
  if (want === 'required' || want === 'passed over' || candidate.isOnlyDeclared) return want === 'required';
  const canAsk = ASKING_STYLES.includes(draft.system.style) && candidate.name.startsWith(GENERATED);
  const isChosen = draft.source.rules?.args.some((arg) => choosesLibrary(arg, candidate));
  return !canAsk || isChosen === true;
}
