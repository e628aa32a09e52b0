import { readFileSync, statSync } from 'node:fs';
import { TspkgError } from '../base/errors.ts';
import { archiveMembers } from '../binary/archive.ts';
import { describeMachine } from '../binary/misfit.ts';
import { glibcFloor } from '../model/target/target.ts';
import { type Facts, readFacts } from './facts.ts';
import { type CheckedTarget, problemsOf, someOf } from './problems.ts';

export interface Verdict {
  readonly file: string;
  readonly target: string;
  /** The oldest glibc that the target promises to run on. */
  readonly glibcFloor?: string;
  readonly fits: boolean;
  readonly problems: readonly string[];
  readonly kind: Facts['kind'] | 'archive';
  readonly machine: string;
  readonly floatAbi?: Facts['floatAbi'];
  /** Whether it is a program that loads nothing. */
  readonly static: boolean;
  readonly loader?: string;
  readonly libraries: readonly string[];
  /** The newest version of glibc that it uses, with the symbols of that version. */
  readonly glibc?: Facts['glibc'][number];
}

/** Whether a program, a shared library, an object or an archive of objects fits the target. */
export function checkFile(file: string, target: CheckedTarget): Verdict {
  const bytes = readBinary(file);
  const members = archiveMembers(bytes)?.flatMap(({ name, bytes }) => {
    const facts = readFacts(bytes);
    return facts ? [{ name, facts }] : [];
  });
  const facts = members ? members[0]?.facts : readFacts(bytes);
  if (!facts) {
    const script = bytes.toString('latin1', 0, 2) === '#!';
    throw new TspkgError(
      'not-a-binary',
      `${file} is ${script ? 'a script' : 'not a whole program, library or object'}`,
      {
        hint: 'tspkg check reads ELF, PE, 64-bit Mach-O and WebAssembly files, and archives of them',
      },
    );
  }
  const problems = members ? memberProblems(members, target) : problemsOf(facts, target).map((text) => `it ${text}`);
  const { floatAbi, loader, libraries, glibc } = facts;
  return {
    file,
    target: target.name,
    glibcFloor: target.libc === 'glibc' ? glibcFloor(target) : undefined,
    fits: problems.length === 0,
    problems,
    kind: members ? 'archive' : facts.kind,
    machine: describeMachine(facts) + (facts.armVersion ? `, ARMv${facts.armVersion}` : ''),
    floatAbi,
    static: facts.kind === 'program' && loader === undefined && libraries.length === 0,
    loader,
    libraries,
    glibc: glibc[0],
  };
}

export function formatVerdict(verdict: Verdict): string {
  const { file, target, fits, problems, kind, machine, floatAbi, loader, libraries, glibc } = verdict;
  const rows = {
    kind:
      kind === 'shared'
        ? 'shared library'
        : kind === 'program'
          ? `${verdict.static ? 'static' : 'dynamic'} program`
          : kind,
    machine,
    'float ABI': floatAbi,
    loader,
    needs: libraries.join(', '),
    glibc: glibc && `${glibc.version} (${someOf(glibc.symbols)})`,
  };
  return [
    `${file} ${fits ? 'fits' : 'does not fit'} ${target}`,
    ...problems.map((problem) => `  ${problem}`),
    ...Object.entries(rows).flatMap(([label, value]) => (value ? [`  ${label.padEnd(11)}${value}`] : [])),
  ].join('\n');
}

/** Each problem once, with the members that have it. */
function memberProblems(members: readonly { name: string; facts: Facts }[], target: CheckedTarget): string[] {
  const names = new Map<string, string[]>();
  for (const { name, facts } of members) {
    for (const problem of problemsOf(facts, target)) names.set(problem, [...(names.get(problem) ?? []), name]);
  }
  return [...names].map(([problem, having]) => `${someOf(having)}: it ${problem}`);
}

function readBinary(file: string): Buffer {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (stats?.isFile()) return readFileSync(file);
  const exe = !stats && statSync(`${file}.exe`, { throwIfNoEntry: false });
  throw new TspkgError('not-a-binary', stats ? `${file} is not a file` : `there is no file ${file}`, {
    hint: exe ? `did you mean ${file}.exe?` : undefined,
  });
}
