import { FOR_HOST, type Graph, type GraphPackage } from '../install/graph.ts';
import type { Plan } from '../install/plan.ts';
import type { About } from '../model/node.ts';
import { type Download, describeDownload } from '../model/origin.ts';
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
export function partsOfPlan(
  { libraries, toolchain }: Plan,
  { packages }: Graph,
  cxx: boolean,
): { libraries: Part[]; runtime: Part[] } {
  const linked = libraries.map(({ name, version, step, dependencies }) => {
    const { node, about } = packages.get(name) as GraphPackage;
    const facts = about();
    const names = dependencies.map((each) => each.name);
    return {
      cxx: facts.cxx,
      part: { ...describe(name, version, facts, node.features), dependencies: names, step },
    };
  });
  const needsCxx = cxx || linked.some((each) => each.cxx);
  const runtime = toolchain.components
    .filter(({ step }) => needsCxx || step.key !== toolchain.lazyParts['c++']?.key)
    .map(({ name, version, license, step, cpe, recipe }): Part => {
      const whole = packages.get(FOR_HOST + recipe)?.about() ?? { downloads: [] };
      // Of a recipe that it is only a part of, nothing holds for it but where it came from.
      const facts: About =
        recipe === name
          ? whole
          : { homepage: whole.homepage, downloads: whole.downloads, purl: genericPurl(name, version) };
      const own = { ...facts, license: license || undefined, cpe: cpe ?? facts.cpe };
      return { ...describe(name, version, own, []), dependencies: [], step };
    });
  return { libraries: linked.map(({ part }) => part), runtime };
}

function describe(
  name: string,
  version: string,
  { summary, homepage, license, purl, cpe, downloads, patches = [] }: About,
  features: readonly string[],
) {
  const ordered = downloads.toSorted((a, b) => Number(a.url === undefined) - Number(b.url === undefined));
  const sources = ordered.map((download) => ({ hash: download.hash, url: locationOf(download) }));
  return {
    name,
    version,
    summary,
    homepage: /^https?:\/\/\S+$/.test(homepage ?? '') ? homepage : undefined,
    license,
    purl: purl ?? genericPurl(name, version, sources[0]),
    cpe: cpe && cpeName(cpe, version),
    sources,
    features,
    patches: patches.map((patch) => patch.name),
  };
}

/** A registry's address differs from user to user, so its packages go by their package URLs. */
function locationOf(download: Download): string | undefined {
  const { url, npm, apt, deb, suite } = download;
  if (url !== undefined) return describeDownload(download);
  if (npm !== undefined) return `pkg:npm/${npm.replace(/^@/, '%40')}`;
  const name = apt ?? deb;
  return name && `pkg:deb/debian/${encodeURIComponent(name)}?arch=${download.arch ?? 'source'}&distro=${suite}`;
}
