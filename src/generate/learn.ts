import { complaintIn } from './complaint.ts';
import type { Draft } from './draft.ts';
import {
  asOnTheTarget,
  failsInSideLibrary,
  isTooStrict,
  lacksHeaders,
  lacksLibrary,
  looksInHost,
  needsCxx,
  runsItsPrograms,
} from './rules/compiling.ts';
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
  failsInOptionalPart,
  isInExtras,
  isUnderOption,
  looksForFile,
  missesOwnPart,
  namesOption,
  offersOption,
  withDefaults,
  withNextSystem,
  withoutFolder,
} from './rules/options.ts';
import type { DraftRule, Trial } from './rules/rule.ts';
import { insistsOnLibrary, insistsOnModule, insistsOnProgram, withoutStandIns } from './rules/stand-ins.ts';
import {
  hidesMacro,
  keepsOwnHeader,
  lacksMacro,
  needsBash,
  needsHostProgram,
  needsRegenerating,
  needsTool,
  wantsToolOfExtras,
  withNewConfigure,
  withOwnBootstrap,
} from './rules/tools.ts';

/** The narrowest remedy comes first, and doing without something comes before adding a library. */
const RULES = [
  ...[needsRegenerating, keepsOwnHeader, hidesMacro, isTooStrict, needsCxx, looksForFile, runsItsPrograms],
  ...[looksInHost, lacksHeaders, isInExtras, offersOption],
  ...[
    missesOwnPart,
    asksForSetting,
    needsTool,
    overlooksLibrary,
    isUnderOption,
    wantsToolOfExtras,
    needsGlibc,
    needsLibrary,
  ],
  ...[lacksMacro, needsHostProgram, namesOption, insistsOnModule, insistsOnLibrary, insistsOnProgram],
  ...[needsOtherLibrary, lacksLibrary, failsInOptionalPart],
];

/** What is left to try when a failure names no remedy. */
const GUESSES = [
  ...[
    withNewConfigure,
    withOwnBootstrap,
    needsBash,
    withoutFolder,
    withDefaults,
    withDebiansLibraries,
    withoutStandIns,
    failsInSideLibrary,
  ],
  ...[asOnTheTarget, withNextSystem],
];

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
  const lacks = unusedIn(draft, complaint).find(({ linked }) => linked)?.name;
  // A stand-in is tried for a library that cannot be had. If the build still fails, that library is the cause.
  if (change || isHopeless) return { change, lacks: change?.includes('stand-in') ? lacks : undefined };
  return lacks ? { lacks } : { change: firstOf(GUESSES) };
}
