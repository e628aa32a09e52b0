/** Before a variable's name: the text that was added to it. */
export const ADDED = 'TSPKG_ADDED_';

/** Text that joins the user's own value of a variable, in front of it unless `last`. */
export interface Addition {
  readonly name: string;
  readonly text: string;
  readonly separator?: string;
  readonly last?: boolean;
  /** It is used only where the user has no value. */
  readonly fallback?: boolean;
  /** Setting these flags takes away a build's default of `-O2`, so they bring the profile's level unless the user names one. */
  readonly optimise?: boolean;
}
