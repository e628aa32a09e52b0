import { shellWords } from '../../base/text/shell.ts';
import type { Addition } from '../addition.ts';
import type { Environment } from '../environment.ts';
import { hostTriples } from './cargo.ts';

const NAME = 'BINDGEN_EXTRA_CLANG_ARGS';

/**
 * For the bindgen command, which knows no target and would read the host's headers. Under Cargo bindgen prefers the
 * variable with a triple, so one that does nothing keeps the target's flags from what is built for the host.
 */
export function bindgenAdditions(environment: Environment): Addition[] {
  const hosts = hostTriples(environment).filter((triple) => triple !== environment.target.rust);
  return [
    { name: NAME, text: shellWords(environment.clangFlags) },
    ...hosts.map((triple) => ({
      name: `${NAME}_${triple.replace(/\W/g, '_')}`,
      text: '-Qunused-arguments',
      fallback: true,
    })),
  ];
}
