import { TspkgError } from '../base/errors.ts';
import { DEBIAN } from '../debian/names.ts';
import { isCompilerRuntime, isDevelopment } from '../debian/needs.ts';
import { type DebianPackage, parsePackages } from '../debian/package-index.ts';
import { readSuiteIndex } from '../debian/suite.ts';
import { UnknownRecipe } from '../model/recipe/find.ts';
import { type SessionOptions, withSession } from '../store/session.ts';

/** A hint is not worth a longer wait for the index. */
const PATIENCE_MS = 20_000;

const MOST_OFFERS = 5;

/** Throws the error again. Where `add` was asked for a name that only Debian has, the hint then says how to get that. */
export async function offerDebian(
  error: unknown,
  specs: readonly string[],
  options: SessionOptions & { readonly tool?: boolean },
): Promise<never> {
  if (!(error instanceof UnknownRecipe) || options.tool) throw error;
  const name = error.asked.toLowerCase();
  if (!specs.some((spec) => spec.split('@')[0]?.toLowerCase() === name)) throw error;
  const [first, ...others] = developmentPackages(await debianPackages(options), name);
  if (!first) throw error;
  const more = others.slice(0, MOST_OFFERS - 1).map((each) => `\`${DEBIAN}${each.name}\``);
  const hints = [
    `take Debian's with \`tspkg add ${DEBIAN}${first.name}\`${more.length > 0 ? ` (or ${more.join(', ')})` : ''}`,
    ...(error.slips.length > 0 ? [`or ${error.hint}`] : []),
  ];
  throw new TspkgError(error.code, error.message, {
    details: [`Debian has ${first.name}: ${first.field('Description')}`],
    hint: hints.join(', '),
  });
}

/** The packages of headers that go by this name, else those that are built from the source package of this name. */
export function developmentPackages(packages: readonly DebianPackage[], name: string): DebianPackage[] {
  const stem = name.replace(/-(dev|devel)$/, '').replace(/^lib(?=.)/, '');
  const plain = [name, `${name}-dev`, `lib${stem}-dev`, `${stem}-dev`];
  const isNumbered = (own: string) =>
    own.startsWith(`lib${stem}`) && /^-?\d[\d.-]*-dev$/.test(own.slice(`lib${stem}`.length));
  const rules = [
    ...plain.map((wanted) => (each: DebianPackage) => each.name === wanted),
    (each: DebianPackage) => isNumbered(each.name),
    (each: DebianPackage) => [name, stem, `lib${stem}`].includes(each.source),
  ];
  const libraries = packages.filter((each) => isDevelopment(each) && !isCompilerRuntime(each.name));
  const found = rules.map((rule) => libraries.filter(rule)).find(({ length }) => length > 0) ?? [];
  const once = [...new Map(found.map((each) => [each.name, each])).values()];
  return once.sort((a, b) => a.name.length - b.name.length || b.name.localeCompare(a.name, 'en', { numeric: true }));
}

/** None where the index cannot be had, for whatever reason: the user's error is the one to show. */
async function debianPackages(options: SessionOptions): Promise<DebianPackage[]> {
  const patience = new AbortController();
  const timer = setTimeout(() => patience.abort(), PATIENCE_MS);
  const signal = AbortSignal.any([patience.signal, ...(options.signal ? [options.signal] : [])]);
  try {
    const index = await withSession({ ...options, signal }, (session) =>
      readSuiteIndex(session, 'trixie', 'amd64', 'search'),
    );
    return parsePackages(index.text);
  } catch {
    options.signal?.throwIfAborted();
    return [];
  } finally {
    clearTimeout(timer);
  }
}
