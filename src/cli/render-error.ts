import { errorCode, errorMessage, isDiskFull, TspkgError } from '../base/errors.ts';
import { paint } from './paint.ts';

/** What failed, why, and what to do next. A stack trace only for a bug of ours. */
export function renderError(thrown: unknown): string {
  const error = thrown instanceof TspkgError ? thrown : systemError(thrown);
  if (!error) return `${paint('red', 'error:')} a bug in tspkg\n${thrown instanceof Error ? thrown.stack : thrown}`;
  const hint = error.hint ? [`${paint('cyan', 'hint:')} ${error.hint}`] : [];
  return [`${paint('red', 'error:')} ${error.message}`, ...error.details.map((line) => `  ${line}`), ...hint].join(
    '\n',
  );
}

function systemError(error: unknown): TspkgError | undefined {
  const { path, syscall } = (error ?? {}) as NodeJS.ErrnoException;
  if (isDiskFull(error)) {
    return new TspkgError('disk-full', `the disk is full${path ? `, at ${path}` : ''}`, {
      hint: 'free some space (`tspkg store gc`), or set TSPKG_HOME to a larger disk, and run the command again',
    });
  }
  if (syscall === undefined) return undefined;
  const denied = ['EACCES', 'EPERM', 'EROFS'].includes(errorCode(error) ?? '');
  return new TspkgError('system', errorMessage(error), {
    hint: denied ? 'check the owner and the permissions of that path' : undefined,
  });
}
