import { buildSpec } from '../build/spec.ts';
import { debianName } from '../debian/names.ts';
import type { LockedDeb } from '../debian/schema.ts';
import { lockedRecipe } from '../install/pin.ts';
import type { Plan } from '../install/plan.ts';
import { type Download, describeDownload, partsOf } from '../model/origin.ts';
import type { Catalog, RecipeVersion } from '../model/recipe/recipe.ts';
import { matchesTarget } from '../model/target/match.ts';
import type { Target } from '../model/target/target.ts';
import { builtinCatalog } from '../recipe/catalog.ts';
import type { Step } from '../step/step.ts';
import { cpeName, genericPurl } from './identifiers.ts';

/** What goes into one target's programs, in no format's words. */
export interface Bill {
  readonly project: string;
  readonly target: string;
  readonly parts: readonly Part[];
  /** The names of the parts that the project itself uses. */
  readonly dependencies: readonly string[];
}

export interface Part {
  readonly name: string;
  readonly version: string;
  readonly summary?: string;
  readonly homepage?: string;
  /** An SPDX expression, if the recipe was written with care. */
  readonly license?: string;
  readonly purl: string;
  readonly cpe?: string;
  /** Upstream's own first. No local path and no password. */
  readonly sources: readonly { readonly hash: string; readonly url?: string }[];
  readonly features: readonly string[];
  readonly patches: readonly string[];
  readonly dependencies: readonly string[];
  /** Its tree has its licence texts. */
  readonly step: Step;
}

/** The libraries of a plan, and what the toolchain adds. The C++ runtime counts with `cxx` or a library in C++. */
export function partsOfPlan(plan: Plan, catalog: Catalog, cxx: boolean): { libraries: Part[]; runtime: Part[] } {
  const { target, locked, toolchain } = plan;
  let needsCxx = cxx;
  const libraries = plan.libraries.map(({ name, version, step, dependencies }): Part => {
    const pinned = locked.libraries?.[name];
    const recipe = pinned && lockedRecipe(catalog, name, pinned);
    const features = pinned?.features ?? [];
    const spec = recipe && buildSpec(recipe, target, features);
    needsCxx ||= spec?.cxx === true;
    const pin = locked.debian?.packages[debianName(name) ?? ''];
    const facts = pin ? describeDebian(name, pin, locked.debian?.suite) : describe(name, version, recipe, target);
    return { ...facts, features, patches: spec?.patches ?? [], dependencies, step };
  });
  const runtime = toolchain.components
    .filter(({ step }) => needsCxx || step.key !== toolchain.lazyParts['c++']?.key)
    .map(({ name, version, license, step, cpe, recipe: from = '' }): Part => {
      const pinned = locked.tools[from];
      const part = describe(name, version, pinned && lockedRecipe(builtinCatalog(), from, pinned), target);
      return {
        ...part,
        license: license || undefined,
        cpe: cpe ? cpeName(cpe, version) : part.cpe,
        features: [],
        patches: [],
        dependencies: [],
        step,
      };
    });
  return { libraries, runtime };
}

function describe(name: string, version: string, recipe: RecipeVersion | undefined, target: Target) {
  const sources = recipe ? sourcesOf(recipe, target) : [];
  const own = recipe?.name === name ? recipe : undefined;
  return {
    name,
    version,
    summary: own?.summary,
    homepage: /^https?:\/\/\S+$/.test(recipe?.homepage ?? '') ? recipe?.homepage : undefined,
    license: own?.license,
    purl: genericPurl(name, version, own && sources[0]),
    cpe: own?.cpe === undefined ? undefined : cpeName(own.cpe, version),
    sources,
  };
}

/** Debian's index states no licence. The package's copyright file is among the licence texts. */
function describeDebian(name: string, { version, file, hash }: LockedDeb, suite = '') {
  const id = [debianName(name) ?? '', version].map(encodeURIComponent).join('@').replace('%3A', ':');
  const purl = `pkg:deb/debian/${id}?arch=${/([^_]*)\.deb$/.exec(file)?.[1]}&distro=${suite}`;
  return { name, version, purl, sources: [{ hash }] };
}

function sourcesOf({ source }: RecipeVersion, target: Target): Part['sources'] {
  const downloads = source.origins.filter((origin) => matchesTarget(origin.target ?? '*', target)).flatMap(partsOf);
  const ordered = downloads.toSorted((a, b) => Number(a.url === undefined) - Number(b.url === undefined));
  return ordered.map((download) => ({ hash: download.hash, url: locationOf(download) }));
}

/** A registry's address differs from user to user, so its packages go by their package URLs. */
function locationOf(download: Download): string | undefined {
  const { url, npm, apt, deb, suite } = download;
  if (url !== undefined) return describeDownload(download);
  if (npm !== undefined) return `pkg:npm/${npm.replace(/^@/, '%40')}`;
  const name = apt ?? deb;
  return name && `pkg:deb/debian/${encodeURIComponent(name)}?arch=${download.arch ?? 'source'}&distro=${suite}`;
}
