import { parseArgs } from 'node:util';

/** The command line of a script. `--help` and a wrong option end it with its usage. */
export function readOptions(usage, options, allowPositionals = false) {
  try {
    const parsed = parseArgs({ options: { ...options, help: { type: 'boolean' } }, allowPositionals });
    if (!parsed.values.help) return parsed;
    console.log(`usage: ${usage}`);
    process.exit(0);
  } catch (error) {
    refuseUsage(usage, error.message);
  }
}

export function refuseUsage(usage, message) {
  console.error(`error: ${message}\nusage: ${usage}`);
  process.exit(2);
}
