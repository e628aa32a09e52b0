import { ENVIRONMENT_FILE, type Environment } from '../environment.ts';

/** The files that build systems read, by their path in the environment. */
export function formatFiles(environment: Environment): Record<string, string> {
  return {
    [ENVIRONMENT_FILE]: `${JSON.stringify(environment, null, 2)}\n`,
  };
}
