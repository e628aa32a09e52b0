/** Licences whose terms reach a program that holds the code. An exception such as GCC's lifts them. */
const COPYLEFT = /^(A|L)?GPL-|^(EUPL|Sleepycat|OSL|CECILL-2)/i;

/** Whether every choice that an SPDX expression leaves has such a licence in it. */
export function isCopyleft(expression: string): boolean {
  const inner = /\(([^()]*)\)/.exec(expression);
  if (inner) return isCopyleft(expression.replace(inner[0], isCopyleft(inner[1] ?? '') ? 'GPL-2.0-only' : 'MIT'));
  return expression
    .split(/\s+OR\s+/i)
    .every((choice) =>
      choice.split(/\s+AND\s+/i).some((term) => COPYLEFT.test(term.trim()) && !/WITH\s+(GCC|Classpath)/i.test(term)),
    );
}
