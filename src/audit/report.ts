import type { About } from '../model/node.ts';
import type { Advisory, SourceState } from './source.ts';

/** What `tspkg audit --json` prints. */
export interface AuditReport {
  /** `incomplete`: none is open, but a source failed, or no package was checked. */
  readonly result: 'vulnerable' | 'incomplete' | 'none found';
  /** The open ones, worst first. */
  readonly vulnerabilities: readonly Vulnerability[];
  readonly ignored: readonly (Vulnerability & { readonly reason: string })[];
  readonly packages: readonly AuditedPackage[];
  readonly sources: readonly SourceState[];
}

interface Place {
  readonly version: string;
  /** From the manifest to the package. */
  readonly path: readonly string[];
  readonly targets: readonly string[];
}

export interface Vulnerability extends Advisory, Place {
  readonly package: string;
  /** What gets the fix, where something does. */
  readonly command?: string;
  readonly sources: readonly string[];
}

export interface AuditedPackage extends Place {
  readonly name: string;
  readonly debian?: About['debian'];
  /** The CVEs that its patches fix. */
  readonly fixes: readonly string[];
  readonly checked: boolean;
  readonly checkedBy: readonly string[];
  /** Why other sources cannot vouch for it. */
  readonly gaps: readonly string[];
  /** Why no command gets a fix that Debian has. */
  readonly note?: string;
}

export function formatReport(report: AuditReport): string {
  const { vulnerabilities, ignored, packages, sources } = report;
  const targets = new Set(packages.flatMap((each) => each.targets));
  const title = (each: AuditedPackage) => {
    const revision = each.debian?.version;
    const patched = revision && !each.version.startsWith(revision) ? ` (Debian's ${revision})` : '';
    const only = each.targets.length < targets.size ? ` for ${each.targets.join(', ')}` : '';
    return `${each.name} ${each.version}${patched}${only}`;
  };
  const section = (heading: string, lines: readonly string[]) =>
    lines.length > 0 ? [[heading, ...lines.map((line) => `  ${line}`)].join('\n')] : [];
  const open = packages.flatMap((each) => {
    const own = vulnerabilities.filter(
      (found) => found.package === each.name && `${found.targets}` === `${each.targets}`,
    );
    return section(
      title(each),
      own.length > 0 ? [each.path.join(' > '), ...describeOpen(own), ...(each.note ? [each.note] : [])] : [],
    );
  });
  const unchecked = packages.filter(({ checked }) => !checked);
  return [
    ...open,
    ...section('Ignored', [...new Set(ignored.map((each) => `${each.id} in ${each.package}: ${each.reason}`))]),
    ...section(
      'Not checked',
      unchecked.map((each) => `${title(each)}: ${each.gaps.join('; ')}`),
    ),
    ...section('Sources', sources.map(describeSource)),
    summary(report),
  ].join('\n\n');
}

/** Grouped by the command that closes them. */
function describeOpen(open: readonly Vulnerability[]): string[] {
  const rating = ({ severity, score }: Vulnerability) =>
    [severity ?? 'unrated', score?.toFixed(1) ?? []].flat().join(' ');
  const width = (text: (each: Vulnerability) => string) => Math.max(...open.map((each) => text(each).length));
  const [ids, ratings] = [width(({ id }) => id), width(rating)];
  const lines = (each: Vulnerability) => [
    `  ${each.id.padEnd(ids)}  ${rating(each).padEnd(ratings)}  ${each.fixedIn ? `fixed in ${each.fixedIn}` : 'no fix is known'}`,
    ...(each.summary ? [`    ${each.summary}`] : []),
  ];
  return [...new Set(open.map(({ command }) => command))]
    .sort()
    .flatMap((command) => [
      command ? `\`${command}\` fixes:` : 'No update is known to fix:',
      ...open.filter((each) => each.command === command).flatMap(lines),
    ]);
}

function describeSource({ name, status, reason, date }: SourceState): string {
  const age = date ? ` as of ${date.replace('T', ' ').slice(0, 16)} UTC` : '';
  if (status === 'consulted') return `${name}: consulted${age}`;
  return `${name}: ${status}: ${reason}${age && `. Its data${age} were used`}`;
}

function summary({ result, vulnerabilities, ignored, packages, sources }: AuditReport): string {
  const count = (number: number, one: string, many = `${one}s`) => `${number} ${number === 1 ? one : many}`;
  const distinct = (all: readonly Vulnerability[]) => new Set(all.map(({ id }) => id)).size;
  const having = (status: SourceState['status']) => sources.filter((source) => source.status === status).length;
  const checked = packages.filter((each) => each.checked).length;
  const verdicts = {
    vulnerable: count(distinct(vulnerabilities), 'open vulnerability', 'open vulnerabilities'),
    incomplete: 'The audit is incomplete',
    'none found': 'No open vulnerability was found',
  };
  const facts = [
    `${checked} of ${count(packages.length, 'package')} checked`,
    ignored.length > 0 && `${distinct(ignored)} ignored`,
    having('failed') > 0 && `${count(having('failed'), 'source')} failed`,
    having('not consulted') > 0 && `${count(having('not consulted'), 'source')} not consulted`,
  ];
  return `${verdicts[result]} (${facts.filter(Boolean).join(', ')}).`;
}
