import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { errorCode, TspkgError } from '../base/errors.ts';
import { type Finished, type ProcessOptions, runProcess } from '../base/process.ts';
import { shellQuote } from '../base/text/shell.ts';
import { noteFailure } from './failure.ts';
import type { Wrapper } from './step.ts';

const TELLING = /\berror\b[: ]|undefined (reference|symbol)|not found|No such file|\*\*\*|^FAILED/i;

/** The log of one step's commands. */
export class StepLog {
  private readonly title: string;
  private readonly file: string;
  private begun = false;

  constructor(title: string, file: string) {
    this.title = title;
    this.file = file;
  }

  async exec(command: string, args: readonly string[], options: ProcessOptions, wrapper?: Wrapper): Promise<Finished> {
    const line = [command, ...args].map(shellQuote).join(' ');
    let output = '';
    const onOutput = (text: string) => {
      output = (output + text).slice(-(8 << 20));
      options.onOutput?.(text);
    };
    const [program = command, ...words] = [...(wrapper?.command ?? []), command, ...args];
    const finished = await runProcess(program, words, { ...options, onOutput }).catch((cause) => {
      if (options.signal?.aborted || !errorCode(cause)) throw cause;
      throw new TspkgError(
        'build-failed',
        `building ${this.title} failed: cannot start ${program} (${errorCode(cause)})`,
        {
          hint: 'if that program is in the store, run `tspkg store verify --repair`',
          cause,
        },
      );
    });
    this.append(`$ ${line}\n${output}`);
    if (finished.status === 0) return finished;
    if (/No space left on device|NoSpaceLeft|Disk quota exceeded/.test(output)) {
      throw Object.assign(new Error(`no space left while building ${this.title}`), {
        code: 'ENOSPC',
        path: options.cwd,
      });
    }
    const error = new TspkgError('build-failed', `building ${this.title} failed`, {
      details: [
        `${cut(line)} ended with ${finished.status}:`,
        ...tellingLines(output).map((text) => `| ${cut(text)}`),
        ...(wrapper?.explain(output) ?? []),
      ],
      hint: `the whole log is ${this.file}`,
    });
    throw noteFailure(error, { output });
  }

  private append(text: string): void {
    if (!this.begun) {
      mkdirSync(dirname(this.file), { recursive: true });
      writeFileSync(this.file, '');
    }
    this.begun = true;
    appendFileSync(this.file, text);
  }
}

/** The first complaints, which name the cause, and the last lines, which name the place. */
export function tellingLines(output: string): string[] {
  const lines = output.split('\n').filter((line) => line.trim() !== '');
  const tail = lines.slice(-8);
  const complaints = lines.slice(0, -8).filter((line) => TELLING.test(line) && !/^(checking|-- )/.test(line));
  return complaints.length > 0 ? [...complaints.slice(0, 8), '...', ...tail] : tail;
}

function cut(text: string): string {
  return text.length > 240 ? `${text.slice(0, 240)}...` : text;
}
