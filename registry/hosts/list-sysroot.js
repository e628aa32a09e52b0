// Runs the step that builds a sysroot, and lets all of its other commands finish if one fails. It writes what failed and
// the files and objects that were made, and adds no sysroot to the store.
// Usage: node list-sysroot.js BUNDLE TARGET OUTPUT
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';

const [bundle, target, output] = process.argv.slice(2);
const code = await import(pathToFileURL(bundle));

const recipes = (name) => code.builtinCatalog().get(name).versions[0];
const { parts } = code.zig.plan({}, { target: code.parseTarget(target), recipes, revisions: {}, demands: {} });
const sysroot = parts.find(({ name }) => name === 'sysroot');
const [failed, made] = [[], []];

async function filesIn(folder) {
  return (await code.listTree(folder)).map((line) => JSON.parse(line)).filter(([, kind]) => kind !== 'folder');
}

async function runToTheEnd(context) {
  const started = [];
  const exec = (command, args, options) => {
    const finished = context.exec(command, args, options);
    started.push(finished.catch(() => failed.push(args.slice(0, 2).join(' '))));
    return finished;
  };
  await sysroot.run({ ...context, exec }).catch((error) => {
    console.error(error.message, error.details);
    if (error.code !== 'build-failed') throw error;
  });
  while (started.length > 0) {
    await Promise.all(started.splice(0));
    await setImmediate();
  }
  // The names of these folders depend on timing, so they are left out.
  for (const folder of readdirSync(context.work).filter((name) => /^tmp\d+$/.test(name)))
    made.push(...(await filesIn(join(context.work, folder))).filter(([path]) => path.endsWith('.o')));
}

await code.withSession({}, (session) =>
  new code.Runner(session).run({ ...sysroot, run: runToTheEnd }, async (out) => {
    writeFileSync(output, JSON.stringify({ failed, made: [...made, ...(await filesIn(out))] }));
    // Wine takes minutes to remove the work folder, so that is left to the caller.
    if (process.platform === 'win32') process.exit();
  }),
);
