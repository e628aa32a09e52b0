import { complaintIn } from './complaint.ts';
import type { Draft } from './draft.ts';
import { isTooStrict, lacksHeaders, lacksLibrary, needsCxx } from './rules/compiling.ts';
import {
  needsGlibc,
  needsLibrary,
  needsOtherLibrary,
  overlooksLibrary,
  unusedIn,
  withDebiansLibraries,
} from './rules/dependencies.ts';
import {
  asksForSetting,
  isInExtras,
  isUnderOption,
  looksForFile,
  namesOption,
  offersOption,
  withDefaults,
  withNextSystem,
} from './rules/options.ts';
import type { DraftRule, Trial } from './rules/rule.ts';
import {
  hidesMacro,
  lacksMacro,
  needsHostProgram,
  needsRegenerating,
  needsTool,
  wantsToolOfExtras,
  withNewConfigure,
} from './rules/tools.ts';

/** The narrowest remedy comes first, and doing without something comes before adding a library. */
const RULES = [
  ...[needsRegenerating, hidesMacro, isTooStrict, needsCxx, looksForFile, lacksHeaders, isInExtras, offersOption],
  ...[asksForSetting, needsTool, overlooksLibrary, isUnderOption, wantsToolOfExtras, needsGlibc, needsLibrary],
  ...[lacksMacro, needsHostProgram, namesOption, needsOtherLibrary, lacksLibrary],
];

/** What is left to try when a failure names no remedy. */
const GUESSES = [withNewConfigure, withDefaults, withDebiansLibraries, withNextSystem];

/** Changes a draft in the way that a failure suggests, and says how. Or it names a library that is needed and cannot be had. */
export function learn(draft: Draft, trial: Trial): { change?: string; lacks?: string } {
  const complaint = trial.code === 'build-failed' ? complaintIn(trial.output) : trial.output;
  const before = JSON.stringify(draft.recipe());
  const firstOf = (rules: readonly DraftRule[]) => {
    for (const rule of rules) {
      const change = rule({ ...trial, draft, complaint });
      if (change && JSON.stringify(draft.recipe()) !== before) return change;
    }
    return undefined;
  };
  // No recipe brings modules for the host's interpreters, and further guesses would only take time.
  const isHopeless = /ERROR: python\w* is missing modules/.test(complaint);
  const change = firstOf(isHopeless ? [isInExtras, isUnderOption] : RULES);
  if (change || isHopeless) return { change };
  const lacks = unusedIn(draft, complaint).find(({ linked }) => linked)?.name;
  return lacks ? { lacks } : { change: firstOf(GUESSES) };
}
