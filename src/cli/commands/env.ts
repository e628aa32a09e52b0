import { appendFileSync } from 'node:fs';
import { TspkgError } from '../../base/errors.ts';
import { githubFiles } from '../../emit/formats/github.ts';
import { SHELL_FORMATS } from '../../emit/formats/shells.ts';
import { type Call, type Command, OFFLINE, PROFILE, TARGET } from '../command.ts';
import { entered } from '../entered.ts';

const DEFAULT_FORMAT = process.platform === 'win32' ? 'powershell' : 'sh';

export default {
  summary: 'Print the environment variables for building in your shell',
  description:
    "The variables select the target's compiler and libraries. Your own flags are kept, and those from an earlier " +
    '`tspkg env` are removed. In GitHub Actions, `--format github` sets the variables for all later steps of the ' +
    'job.',
  examples: [
    'eval "$(tspkg env)"',
    'tspkg env --format fish | source',
    'tspkg env --format powershell | Invoke-Expression',
    'tspkg env --format cmd > env.cmd && call env.cmd',
  ],
  options: {
    target: TARGET,
    profile: PROFILE,
    format: {
      summary: `Print in this format (${DEFAULT_FORMAT} by default)`,
      value: 'NAME',
      choices: [...Object.keys(SHELL_FORMATS), 'github'],
    },
    offline: OFFLINE,
  },
  async run(call) {
    const format = call.value('format') ?? DEFAULT_FORMAT;
    if (format === 'github') await tellGithub(call);
    else call.print(SHELL_FORMATS[format as keyof typeof SHELL_FORMATS](await entered(call)));
    return 0;
  },
} satisfies Command;

async function tellGithub(call: Call): Promise<void> {
  const { GITHUB_ENV, GITHUB_PATH } = process.env;
  if (!GITHUB_ENV || !GITHUB_PATH) {
    throw new TspkgError('not-on-github', '`--format github` needs GITHUB_ENV and GITHUB_PATH, which are not set', {
      hint: 'run it in a step of a GitHub Actions job; elsewhere use `eval "$(tspkg env)"`',
    });
  }
  const { env, path } = githubFiles(await entered(call));
  appendFileSync(GITHUB_ENV, env);
  appendFileSync(GITHUB_PATH, path);
}
