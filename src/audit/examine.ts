import type { Advisory, AdvisorySource, Subject } from './source.ts';

/** What all sources together say of one package. */
export interface Examination {
  /** What no patch of it fixes. */
  readonly open: readonly (Advisory & { readonly sources: readonly string[] })[];
  /** The sources that can vouch for it. */
  readonly checkedBy: readonly string[];
  /** Why the others cannot. */
  readonly gaps: readonly string[];
}

/** Of each fact of an advisory, the earlier source's word counts. */
export async function examineSubject(sources: readonly AdvisorySource[], subject: Subject): Promise<Examination> {
  const open = new Map<string, Examination['open'][number]>();
  const [checkedBy, gaps] = [[] as string[], [] as string[]];
  for (const source of sources) {
    const { name } = source.state;
    const answer = await source.check(subject);
    if (answer?.gap) gaps.push(`${name}: ${answer.gap}`);
    else if (answer) checkedBy.push(name);
    for (const advisory of answer?.advisories ?? []) {
      const { id } = advisory;
      if (subject.fixes.includes(id)) continue;
      const known = open.get(id);
      open.set(id, {
        id,
        severity:
          known?.score === undefined && advisory.score !== undefined
            ? advisory.severity
            : (known?.severity ?? advisory.severity),
        score: known?.score ?? advisory.score,
        summary: known?.summary ?? advisory.summary,
        fixedIn: known?.fixedIn ?? advisory.fixedIn,
        sources: [...new Set([...(known?.sources ?? []), name])],
      });
    }
  }
  if (checkedBy.length + gaps.length === 0) {
    const { debian, git } = subject.about;
    gaps.push(debian || git ? 'no source that covers it gave an answer' : 'no source covers it');
  }
  return { open: [...open.values()], checkedBy, gaps };
}
