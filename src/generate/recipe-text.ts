import type { RecipeData } from '../model/recipe/schema.ts';

type Table = Readonly<Record<string, unknown>>;

const WIDTH = 120;

/** A recipe as a person would lay it out. */
export function recipeText({ dependencies, build, target = {}, versions, ...head }: RecipeData): string {
  const sections = [
    lines(head),
    ...section('[dependencies]', dependencies),
    ...section('[build]', build),
    ...Object.entries(target).flatMap(([pattern, tables]) =>
      Object.entries(tables).flatMap(([name, table]) => section(`[target.${key(pattern)}.${name}]`, table)),
    ),
    ...versions.flatMap((version) => section('[[versions]]', version)),
  ];
  return `${sections.join('\n\n')}\n`;
}

/** A test that fails until someone has written it. */
export function testText(header: string | undefined): string {
  return `/* Call the library, check its answer, and return 0 where it is right. */
#include <stdio.h>
${header ? `#include <${header}>\n` : ''}
int main(void) {
  puts("test.c does not call the library yet");
  return 1;
}
`;
}

function section(header: string, table: Table | undefined): string[] {
  return table ? [`${header}\n${lines(table)}`] : [];
}

function lines(table: Table): string {
  const line = (name: string, item: unknown) => {
    const short = `${key(name)} = ${value(item)}`;
    const isLong = short.length > WIDTH && Array.isArray(item) && item.length > 1;
    return isLong ? `${key(name)} = [\n${item.map((each) => `  ${value(each)},\n`).join('')}]` : short;
  };
  return entries(table)
    .map(([name, item]) => line(name, item))
    .join('\n');
}

function entries(table: object): [string, unknown][] {
  return Object.entries(table).filter(([, item]) => item !== undefined);
}

function key(name: string): string {
  return /^[\w-]+$/.test(name) ? name : value(name);
}

/** JSON's strings and numbers are TOML's too, but for the one character that only TOML forbids. */
function value(item: unknown): string {
  if (Array.isArray(item)) return `[${item.map(value).join(', ')}]`;
  if (typeof item !== 'object' || item === null) return JSON.stringify(item).replaceAll('\x7f', '\\u007f');
  return `{ ${entries(item)
    .map(([name, inner]) => `${key(name)} = ${value(inner)}`)
    .join(', ')} }`;
}
