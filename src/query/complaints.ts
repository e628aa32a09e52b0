const OPEN = '[\'"`‘“<]?';
const THING = '([\\w+./:@$-]*[\\w+])';

/** How clang, GCC, their linkers, pkg-config, CMake and Meson say that something is missing. */
const COMPLAINTS = [
  `error: ${OPEN}${THING}.? file not found`,
  `error: ${THING}: No such file`,
  `#\\s*include\\s*[<"]${THING}`,
  `undefined (?:reference to|symbol:) (?:__declspec\\(dllimport\\) )?${OPEN}${THING}`,
  `(?:undeclared|declaration of) function ${OPEN}${THING}`,
  `(?:unable to find library|cannot find|library not found for) (-l[\\w+.:-]*[\\w+])`,
  `(?:system library|C library|static library) ${OPEN}${THING}`,
  `(?:[Pp]ackage|[Dd]ependency) ${OPEN}${THING}['"’]?(?:, required by \\S+)? (?:was )?not found`,
  `No package ${OPEN}${THING}.? found`,
  `(?:Could NOT find|configuration file provided by) ${OPEN}${THING}`,
].map((pattern) => new RegExp(pattern, 'g'));

/** The headers, libraries, symbols and modules that a build's output misses. */
export function missedIn(output: string): string[] {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: compilers colour their messages
  const lines = output.replace(/\x1b\[[\d;]*[mK]/g, '').split('\n');
  // GCC and clang quote the source below a message, and the #include lines there are not what is missing.
  const messages = lines.filter((line) => line.length < 2000 && !/^\s*\d+ \|/.test(line));
  const found = messages.flatMap((line) => COMPLAINTS.flatMap((pattern) => [...line.matchAll(pattern)]));
  return [...new Set(found.map(([, thing = '']) => thing))];
}
