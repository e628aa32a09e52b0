import { complaintIn } from './complaint.ts';
import type { Draft } from './draft.ts';
import {
  asOnTheTarget,
  failsInSideLibrary,
  holdsOwnPath,
  isTooStrict,
  lacksHeaders,
  lacksLibrary,
  looksInHost,
  needsCxx,
  overlooksHeader,
  passesGccFlag,
  runsItsPrograms,
  wantsNativeCompiler,
} from './rules/compiling.ts';
import { ignoresConfigureError, ignoresStatement, readsUnsetVariable } from './rules/demands.ts';
import {
  needsGlibc,
  needsLibrary,
  needsOtherLibrary,
  overlooksDeclaration,
  overlooksLibrary,
  unusedIn,
  wantsGnuStrerror,
  withDebiansLibraries,
} from './rules/dependencies.ts';
import {
  asksForSetting,
  failsInOptionalPart,
  isInExtras,
  isUnderOption,
  lacksConditional,
  looksForFile,
  missesOwnPart,
  namesOption,
  offersOption,
  refusesNo,
  refusesOption,
  takesPath,
  withDefaults,
  withNextSystem,
  withoutFolder,
  withoutOurOptions,
} from './rules/options.ts';
import {
  lacksFile,
  lacksVersion,
  needsAid,
  needsGenerator,
  needsGnulib,
  readsHostData,
  withAllAids,
  withAllGenerators,
  withDebiansMake,
  withDebiansSteps,
  withOwnConfigure,
} from './rules/packaging.ts';
import type { DraftRule, Trial } from './rules/rule.ts';
import { insistsOnShared, withoutStaticBuild, withSharedLink } from './rules/shared-link.ts';
import { insistsOnLibrary, insistsOnModule, insistsOnProgram, withoutStandIns } from './rules/stand-ins.ts';
import {
  hidesMacro,
  keepsOwnHeader,
  lacksMacro,
  needsBash,
  needsHostProgram,
  needsRegenerating,
  needsTool,
  wantsSeparateBuild,
  wantsToolOfExtras,
  withNewConfigure,
  withOwnBootstrap,
  withShippedConfigure,
} from './rules/tools.ts';

/** The narrowest remedy comes first, and doing without something comes before adding a library. */
const RULES = [
  ...[
    needsGnulib,
    lacksVersion,
    wantsSeparateBuild,
    needsRegenerating,
    keepsOwnHeader,
    hidesMacro,
    wantsGnuStrerror,
    isTooStrict,
    passesGccFlag,
    insistsOnShared,
    needsCxx,
    looksForFile,
    lacksConditional,
    wantsNativeCompiler,
    runsItsPrograms,
  ],
  ...[holdsOwnPath, looksInHost, lacksHeaders, refusesOption, refusesNo, isInExtras, offersOption],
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
  ...[
    needsAid,
    readsHostData,
    lacksFile,
    lacksMacro,
    needsHostProgram,
    namesOption,
    insistsOnModule,
    insistsOnLibrary,
    insistsOnProgram,
    needsGenerator,
  ],
  ...[overlooksHeader, needsOtherLibrary, lacksLibrary, overlooksDeclaration, failsInOptionalPart, takesPath],
];

/** What is left to try when a failure names no remedy. */
const GUESSES = [
  ...[
    withNewConfigure,
    withSharedLink,
    withDebiansSteps,
    withOwnConfigure,
    withDebiansMake,
    withOwnBootstrap,
    needsBash,
    withAllAids,
    withShippedConfigure,
    withoutFolder,
    withDefaults,
    readsUnsetVariable,
    withDebiansLibraries,
    withoutStandIns,
    withoutOurOptions,
    withAllGenerators,
    withoutStaticBuild,
    failsInSideLibrary,
  ],
  ...[ignoresConfigureError, ignoresStatement, asOnTheTarget, withNextSystem],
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
  // Other remedies for such a module would only take time.
  const isHopeless = /ERROR: python\w* is missing modules/.test(complaint);
  const change = firstOf(isHopeless ? [isInExtras, isUnderOption, needsAid, withAllAids, ignoresStatement] : RULES);
  const lacks = unusedIn(draft, complaint).find(({ linked }) => linked)?.name;
  // A stand-in is tried for a library that cannot be had. If the build still fails, that library is the cause.
  if (change || isHopeless) return { change, lacks: change?.includes('stand-in') ? lacks : undefined };
  return lacks ? { lacks } : { change: firstOf(GUESSES) };
}
