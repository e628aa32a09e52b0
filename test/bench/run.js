// Runs the benchmarks: all, or those whose names are given. Each compares two things measured in this one run.
import { readdirSync } from 'node:fs';
import { removeTemporaryFolders, useTestSettings } from '../support/folders.js';

const all = readdirSync(new URL('.', import.meta.url)).flatMap((file) => /^(.*)\.bench\.js$/.exec(file)?.[1] ?? []);
const names = process.argv.length > 2 ? process.argv.slice(2) : all;
const unknown = names.find((name) => !all.includes(name));
if (unknown) {
  console.error(`There is no benchmark \`${unknown}\`. There are: ${all.join(', ')}`);
  process.exit(2);
}

const figure = (value) => String(Number(value.toPrecision(3)));

/** Prints `value / baseline` beside its goal. A row with no baseline holds `value` itself to the goal. */
function row({ what, value, baseline, unit = 's', atMost, atLeast }) {
  const ratio = baseline === undefined ? value : value / baseline;
  const met = ratio <= (atMost ?? Infinity) && ratio >= (atLeast ?? 0);
  const goal = atMost ? `at most ${atMost}` : atLeast ? `at least ${atLeast}` : '';
  const measured = [value, baseline]
    .flatMap((each) => (each === undefined ? [] : `${figure(each)} ${unit}`))
    .join(' / ');
  console.log(`| ${what} | ${measured} | ${figure(ratio)} | ${goal}${met ? '' : ' (missed)'} |`);
  if (!met) process.exitCode = 1;
}

useTestSettings();
console.log('| What | Measured | Result | Goal |\n|---|---|---|---|');
for (const name of names) {
  try {
    await (await import(`./${name}.bench.js`)).default(row);
  } finally {
    removeTemporaryFolders();
  }
}
