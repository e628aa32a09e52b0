import type { Outcome } from '../../author/test-recipe.ts';
import { TspkgError } from '../../base/errors.ts';
import { type Call, type Command, OFFLINE, TARGETS } from '../command.ts';

export default {
  summary: "Build a library and run its recipe's test",
  operands: 'NAME[@RANGE]',
  description:
    'Links test.c or test.cpp through the installed .pc files, runs it in an empty folder, and has CMake find each ' +
    'package that the recipe provides. It changes neither the manifest nor the lock, and also works outside a project.',
  examples: ['tspkg recipe test zlib --target armv7l-linux-musleabi', 'tspkg recipe test curl --features http2'],
  options: {
    target: TARGETS,
    features: { summary: 'Features to turn on, with commas', value: 'A,B', multiple: true },
    'no-default-features': { summary: "Turn the library's default features off" },
    json: { summary: 'Print a line of JSON for each target' },
    offline: OFFLINE,
    jobs: { summary: 'How many processes build at once', value: 'N', short: 'j' },
  },
  async run(call) {
    const [name, more] = call.operands;
    if (name === undefined || more !== undefined) throw new TspkgError('usage', 'name one library');
    const { testRecipe } = await import('../../author/test-recipe.ts');
    const choices = { features: call.list('features'), defaultFeatures: !call.flag('no-default-features') };
    let tried = false;
    await testRecipe(name, { ...call.session, ...choices, targets: call.list('target') }, (outcome) => {
      tried ||= outcome.status !== 'unsupported';
      call.print(call.flag('json') ? JSON.stringify(outcome) : describe(outcome));
      warnOfLacks(call, outcome);
    });
    return tried ? 0 : 1;
  },
} satisfies Command;

function describe(outcome: Outcome): string {
  const { name, target } = outcome;
  if (outcome.status === 'unsupported') return `${name} does not support ${target}`;
  const verdict = outcome.status === 'passed' ? 'passed' : 'linked, but this host cannot run it';
  return `${name} ${outcome.version} for ${target}: ${verdict}`;
}

function warnOfLacks(call: Call, outcome: Outcome): void {
  if (outcome.status === 'unsupported' || outcome.lacks.length === 0) return;
  call.session.report?.({
    type: 'warning',
    message: `\`provides\` names what this build lacks: ${outcome.lacks.join(', ')}`,
  });
}
