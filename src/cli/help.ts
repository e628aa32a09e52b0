import { TspkgError } from '../base/errors.ts';
import { ownVersion } from '../base/self.ts';
import { didYouMean } from '../base/text/nearest.ts';
import { COMMON_OPTIONS } from './arguments.ts';
import type { Command } from './command.ts';
import { COMMAND_GROUPS } from './commands.ts';

const START = ['tspkg add ncurses --target armv7l-linux-musleabi', 'tspkg run -- make', 'tspkg exec ./app'];

const VARIABLES: [string, string][] = [
  ['TSPKG_HOME', "The store. Default: the platform's cache folder"],
  ['TSPKG_TARGET', 'The default target'],
  ['TSPKG_ORIGINS', 'The kinds of origin allowed, in order. Default: npm,apt,url'],
  ['TSPKG_MIRROR', 'A folder or address that holds downloads by hash, asked first'],
  ['TSPKG_CACHE', "Caches of prebuilts, asked before the manifest's"],
  ['TSPKG_CACHE_TOKEN', 'The token for the first HTTP cache'],
  ['TSPKG_CACHE_KEYS', 'Public keys for the caches that the manifest lists none for'],
  ['TSPKG_SIGNING_KEY', 'The text of the private key that `publish` signs with'],
  ['TSPKG_TIMEOUT', 'The seconds after which a transfer has stalled'],
  ['TSPKG_JOBS', 'How many processes build at once. Default: the number of cores'],
  ['TSPKG_SANDBOX', "The sandbox for recipes' builds: on, require or off. Default: on"],
  ['TSPKG_OFFLINE', '1: as --offline, also for tools that come on first use'],
];

/** What to print for a command line that names no command: the version or some help. Else a usage error. */
export async function answerWithoutCommand([first, second]: string[]): Promise<string> {
  const asksHelp = (word?: string) => word === undefined || word === '--help' || word === '-h';
  if (first === '--version' || first === '-V') return ownVersion();
  if (asksHelp(first)) {
    const intro = 'tspkg gives a C project its cross toolchain and static libraries, pinned in a lockfile.';
    const outro = '`tspkg COMMAND --help` says more, and `tspkg --version` gives the version.';
    return [
      intro,
      section('Start', START),
      ...(await commandSections('')),
      section('Variables', columns(VARIABLES)),
      outro,
    ].join('\n\n');
  }
  const names = Object.values(COMMAND_GROUPS).flatMap(Object.keys);
  const family = names.filter((name) => name.startsWith(`${first} `));
  if (family.length > 0 && second !== undefined && asksHelp(second))
    return (await commandSections(`${first} `)).join('\n\n');
  if (family.length > 0) {
    throw new TspkgError(
      'usage',
      `\`tspkg ${first}\` needs one of ${family.map((name) => name.split(' ')[1]).join(', ')}`,
    );
  }
  const hint = first?.startsWith('-') ? 'options go after the command' : didYouMean(first ?? '', names);
  throw new TspkgError('usage', `unknown command \`${first}\``, { hint: hint ?? 'see `tspkg --help`' });
}

export function commandHelp(name: string, command: Command): string {
  const options = Object.entries({ ...command.options, ...COMMON_OPTIONS }).map(([long, option]): [string, string] => [
    `${option.short ? `-${option.short},` : '   '} --${long}${option.value ? ` ${option.value}` : ''}`,
    option.choices ? `${option.summary}: ${option.choices.join(', ')}` : option.summary,
  ]);
  return [
    command.summary,
    `Usage: tspkg ${name} [OPTIONS] ${command.operands ?? ''}`.trimEnd(),
    command.description?.replace(/(.{1,100})( +|$)/gm, '$1\n').trimEnd(),
    section('Options', columns(options)),
    command.examples && section('Examples', command.examples),
  ]
    .filter(Boolean)
    .join('\n\n');
}

async function commandSections(prefix: string): Promise<string[]> {
  const sections = Object.entries(COMMAND_GROUPS).map(async ([heading, commands]) => {
    const rows = Object.entries(commands)
      .filter(([name]) => name.startsWith(prefix))
      .map(async ([name, load]): Promise<[string, string]> => [name.padEnd(13), (await load()).default.summary]);
    return rows.length > 0 ? [section(heading, columns(await Promise.all(rows)))] : [];
  });
  return (await Promise.all(sections)).flat();
}

function section(heading: string, lines: readonly string[]): string {
  return [`${heading}:`, ...lines].join('\n  ');
}

function columns(rows: [string, string][]): string[] {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `${left.padEnd(width)}  ${right}`);
}
