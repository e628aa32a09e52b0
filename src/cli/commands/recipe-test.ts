import type { Outcome } from '../../author/test-recipe.ts';
import { TspkgError } from '../../base/errors.ts';
import { type Call, type Command, OFFLINE, TARGETS } from '../command.ts';

export default {
  summary: "Build a library and run its recipe's test",
  operands: 'NAME[@RANGE]',
  description:
    "This links test.c or test.cpp with the flags from the library's .pc files, and runs it in an empty folder. " +
    'It also checks that CMake finds each package that the recipe provides. It does not change tspkg.toml or ' +
    'tspkg.lock, and it works outside a project too.',
  examples: ['tspkg recipe test zlib --target armv7l-linux-musleabi', 'tspkg recipe test curl --features http2'],
  options: {
    target: TARGETS,
    features: { summary: 'Enable these features, separated by commas', value: 'A,B', multiple: true },
    'no-default-features': { summary: "Disable the package's default features" },
    shared: { summary: 'Build and test it as a shared library' },
    json: { summary: 'Print one line of JSON for each target' },
    offline: OFFLINE,
    jobs: { summary: 'Run up to N build processes at once', value: 'N', short: 'j' },
  },
  async run(call) {
    const [name, more] = call.operands;
    if (name === undefined || more !== undefined) throw new TspkgError('usage', 'name one library');
    const { testRecipe } = await import('../../author/test-recipe.ts');
    const choices = {
      features: call.list('features'),
      defaultFeatures: !call.flag('no-default-features'),
      shared: call.flag('shared'),
    };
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
    message: `\`provides\` lists names that this build does not install: ${outcome.lacks.join(', ')}`,
  });
}
