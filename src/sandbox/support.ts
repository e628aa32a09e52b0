/** What a host can keep from a build. */
export interface SandboxSupport {
  /** Whether it can keep the network from it. */
  readonly seccomp: boolean;
  /** The version of Landlock that confines files. Absent where they stay open. */
  readonly landlock?: number;
  /** What is missing, and why, where the sandbox is not whole. */
  readonly shortfall?: string;
  /** Default: `SANDBOX_REMEDY`. */
  readonly remedy?: string;
}

export const SANDBOX_REMEDY = 'build on Linux 5.19 or later with Landlock enabled, or take prebuilts from a cache';

export function noSandbox(reason: string): SandboxSupport {
  return { seccomp: false, shortfall: `builds run with no sandbox, since ${reason}` };
}

/** The support of a kernel with this version of Landlock, which is below 1 for none. */
export function kernelSupport(landlock: number, seccomp: boolean): SandboxSupport {
  if (!seccomp) return noSandbox('this kernel refuses seccomp filters');
  // Version 1 forbids every link and rename from one folder to another, which builds need.
  if (landlock >= 2) return { seccomp, landlock };
  const reason = landlock === 1 ? 'has the Landlock of Linux before 5.19' : 'offers no Landlock';
  const shortfall = `the sandbox keeps builds from the network but not from your files, since this kernel ${reason}`;
  return { seccomp, shortfall };
}
