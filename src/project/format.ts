import { TspkgError } from '../base/errors.ts';
import type { TomlFile } from '../base/text/toml.ts';

/** Refuses a file of a newer format before its keys are judged, since they may mean something else there. */
export function refuseNewerFormat({ file, data }: TomlFile, known: number): void {
  if (typeof data.format === 'number' && data.format > known) {
    const message = `${file} has format ${data.format}, and this tspkg reads up to ${known}`;
    throw new TspkgError('newer-format', message, { hint: 'upgrade tspkg' });
  }
}
