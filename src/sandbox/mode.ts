import { TspkgError } from '../base/errors.ts';

const MODES = ['on', 'require', 'off'] as const;

/** What TSPKG_SANDBOX asks for. `on` takes what the host offers. */
export function sandboxMode(): (typeof MODES)[number] {
  const text = process.env.TSPKG_SANDBOX || 'on';
  const mode = MODES.find((each) => each === text);
  if (!mode) throw new TspkgError('usage', `TSPKG_SANDBOX must be on, require or off, not \`${text}\``);
  return mode;
}
