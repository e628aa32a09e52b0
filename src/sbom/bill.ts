import type { Linked } from '../install/linked.ts';
import { isRemoteGit, publicGitAddress } from '../model/git-address.ts';
import type { AppliedPatch } from '../model/node.ts';
import { type Download, describeDownload } from '../model/origin.ts';
import type { Step } from '../step/step.ts';
import { isCopyleft } from './copyleft.ts';
import { cpeName, genericPurl, sourcePurl } from './identifiers.ts';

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
  readonly linkage: Linked['linkage'];
  /** It is linked statically, and its licence then binds the whole program. */
  readonly staticCopyleft: boolean;
  readonly purl: string;
  readonly cpe?: string;
  /** Upstream's own first. No local path and no password. */
  readonly sources: readonly { readonly hash: string; readonly url?: string }[];
  /** The commits that it may be built from. A local repository has no `url`. */
  readonly commits: readonly { readonly commit: string; readonly url?: string }[];
  readonly features: readonly string[];
  readonly patches: readonly AppliedPatch[];
  /** The package URL of the Debian source package whose patches it has. */
  readonly patchesFrom?: string;
  /** The CVEs that its build fixes, if any. */
  readonly fixes?: readonly string[];
  readonly dependencies: readonly string[];
  /** Its tree has its licence texts. */
  readonly step: Step;
}

export function partOf({ name, version, about, features, dependencies, fixes, linkage, step }: Linked): Part {
  const { summary, homepage, license, purl, cpe, downloads, debian, patches = [] } = about;
  const commits = downloads.flatMap(({ git, commit }) =>
    git && commit ? { commit, url: isRemoteGit(git) ? repositoryUrl(git) : undefined } : [],
  );
  const ordered = downloads
    .filter(({ git }) => !git)
    .sort((a, b) => Number(a.url === undefined) - Number(b.url === undefined));
  const sources = ordered.map((download) => ({ hash: download.hash, url: locationOf(download) }));
  const patchedBy =
    debian?.version !== undefined && patches.length > 0 ? { ...debian, version: debian.version } : undefined;
  return {
    name,
    version,
    summary,
    homepage: /^https?:\/\/\S+$/.test(homepage ?? '') ? homepage : undefined,
    license,
    linkage,
    staticCopyleft: linkage === 'static' && isCopyleft(license ?? ''),
    purl: purl ?? genericPurl(name, version, about.part ? undefined : sources[0], commits[0]),
    cpe: cpe && cpeName(cpe, version),
    sources,
    commits,
    features,
    patches,
    patchesFrom: patchedBy && sourcePurl(patchedBy),
    fixes: fixes.length > 0 ? fixes : undefined,
    dependencies,
    step,
  };
}

/** The formats take only URLs, which `user@host:path` is not. */
function repositoryUrl(address: string): string {
  const shown = publicGitAddress(address);
  return shown.includes('://') ? shown : `ssh://${shown.replace(/:\/?(?![^/]*\])/, '/')}`;
}

/** A registry's address differs from user to user, so its packages go by their package URLs. */
function locationOf(download: Download): string | undefined {
  const { url, npm, apt, deb, suite } = download;
  if (url !== undefined) return describeDownload(download);
  if (npm !== undefined) return `pkg:npm/${npm.replace(/^@/, '%40')}`;
  const name = apt ?? deb;
  return name && `pkg:deb/debian/${encodeURIComponent(name)}?arch=${download.arch ?? 'source'}&distro=${suite}`;
}
