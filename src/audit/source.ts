import type { Linked } from '../install/linked.ts';

/** What an audit needs to know of a package. */
export type Subject = Pick<Linked, 'name' | 'version' | 'fixes'> & {
  readonly about: Pick<Linked['about'], 'debian' | 'git' | 'recorded'>;
};

export const SEVERITIES = ['negligible', 'low', 'medium', 'high', 'critical'] as const;
export type Severity = (typeof SEVERITIES)[number];

/** A vulnerability, as one source tells it. */
export interface Advisory {
  /** A CVE's, where it has one. */
  readonly id: string;
  readonly severity?: Severity;
  /** The CVSS base score. */
  readonly score?: number;
  readonly summary?: string;
  /** For people, as in `Debian's 1.2.5-3.1~deb13u1`. */
  readonly fixedIn?: string;
}

export interface Answer {
  /** What affects this version, whatever patches of its own it has. */
  readonly advisories: readonly Advisory[];
  /** Why there may be more, where the source cannot vouch for the package. */
  readonly gap?: string;
}

/** One place that knows of vulnerabilities. */
export interface AdvisorySource {
  readonly state: SourceState;
  /** Undefined where the package is none of its kind, or the source is not consulted. */
  check(subject: Subject): Promise<Answer | undefined>;
}

/** How a source has fared in this run. */
export interface SourceState {
  readonly name: string;
  status: 'consulted' | 'not consulted' | 'failed';
  reason?: string;
  /** When the oldest of its answers was fetched. */
  date?: string;
}

/** A source that the user's settings keep from being asked. */
export function unconsulted(name: string, reason: string): AdvisorySource {
  return { state: { name, status: 'not consulted', reason }, check: async () => undefined };
}

/** A feed's prose as one short line, with nothing that a terminal would act on. */
export function oneLine(text: string): string {
  const line = text.replace(/[\s\p{Cc}\p{Cf}]+/gu, ' ').trim();
  return line.length > 100 ? `${line.slice(0, 97).trimEnd()}...` : line;
}
