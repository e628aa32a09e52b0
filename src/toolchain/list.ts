import * as z from 'zod';
import type { Target } from '../model/target/target.ts';
import { abiFlags } from '../model/variant.ts';
import type { ToolchainInputs, ToolchainPin, ToolchainProvider } from '../step/provider.ts';
import type { Toolchain } from '../step/toolchain.ts';
import { debianGcc, vendorGcc } from './gcc/provider.ts';
import { zig } from './zig/provider.ts';

export const TOOLCHAINS: readonly ToolchainProvider[] = [zig, debianGcc, vendorGcc];

/** What the host's own tools are compiled with. */
export const HOST_TOOLCHAIN: ToolchainPin = { kind: zig.kind };

/** The toolchains that a manifest chooses by name. */
export const TOOLCHAIN_NAMES = TOOLCHAINS.flatMap(({ kind, settingSchema }) => (settingSchema ? [] : kind));

export const toolchainSettingSchema = z
  .union([z.enum(TOOLCHAIN_NAMES), ...TOOLCHAINS.flatMap(({ settingSchema }) => settingSchema ?? [])])
  .optional()
  .describe('"zig", "gcc" for Debian\'s cross GCC, or the archive of a vendor\'s GCC');

/** The provider that a manifest's setting chooses for a target. */
export function chosenToolchain(setting: unknown, { os }: Target): ToolchainProvider {
  const chosen = TOOLCHAINS.find(
    ({ kind, settingSchema }) => settingSchema?.safeParse(setting).success ?? kind === setting,
  );
  return chosen ?? (os === 'none' ? debianGcc : zig);
}

export function toolchainOf({ kind }: ToolchainPin): ToolchainProvider {
  return TOOLCHAINS.find((provider) => provider.kind === kind) as ToolchainProvider;
}

/** The toolchain that a lock pins. Every compile of its has the ABI that the libraries demand, whoever starts it. */
export function planToolchain(pin: ToolchainPin, inputs: ToolchainInputs): Toolchain {
  const toolchain = toolchainOf(pin).plan(pin, inputs);
  const { abi = [] } = inputs.demands;
  return {
    ...toolchain,
    identity: [...toolchain.identity, ...abi.map((name) => `abi ${name}`)],
    layout: (place) => toolchain.layout({ ...place, compileFlags: [...abiFlags(abi), ...place.compileFlags] }),
  };
}
