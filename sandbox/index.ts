import { baotaDialects, startBaota } from "./baota";
import { Clock } from "./core/clock";
import type { World } from "./core/simulator";
import type { DialectOf, VendorSandbox } from "./core/vendor";
import { hostdimeDialects, startHostdime } from "./hostdime";
import { lunanodeDialects, startLunanode } from "./lunanode";
import { panelicaDialects, startPanelica } from "./panelica";
import { dedicatedDialects, startDedicated } from "./pebblehost/dedicated";
import { multicraftDialects, startMulticraft } from "./pebblehost/multicraft";
import { pebblehostDialects, startPebblehost } from "./pebblehost/panel";

export { Clock };
export type { BaotaDialect, BaotaSandbox, BaotaState, Snapshot } from "./baota";
export type { Call, Endpoint } from "./core/endpoint";
export { type Fault, type FaultKind, faultKinds } from "./core/faults";
export type { DialectChoices, VendorSandbox } from "./core/vendor";
export type { HostdimeDialect, HostdimeSandbox, HostdimeState } from "./hostdime";
export type { LunanodeDialect, LunanodeSandbox, LunanodeState } from "./lunanode";
export type { PanelicaDialect, PanelicaSandbox, PanelicaState } from "./panelica";
export type { DedicatedDialect, DedicatedSandbox, DedicatedState } from "./pebblehost/dedicated";
export type { MulticraftDialect, MulticraftSandbox, MulticraftState } from "./pebblehost/multicraft";
export type { PebblehostDialect, PebblehostSandbox, PebblehostState } from "./pebblehost/panel";

const starters = {
  baota: startBaota,
  lunanode: startLunanode,
  pebblehost: startPebblehost,
  multicraft: startMulticraft,
  dedicated: startDedicated,
  panelica: startPanelica,
  hostdime: startHostdime,
};

/** Every dialect switch of every vendor, with its values. The first value is the default. */
export const dialectChoices = {
  baota: baotaDialects,
  lunanode: lunanodeDialects,
  pebblehost: pebblehostDialects,
  multicraft: multicraftDialects,
  dedicated: dedicatedDialects,
  panelica: panelicaDialects,
  hostdime: hostdimeDialects,
} satisfies Record<Vendor, unknown>;

export type Vendor = keyof typeof starters;
export type Dialects = { [Name in Vendor]?: Partial<DialectOf<(typeof dialectChoices)[Name]>> };
type Vendors = { [Name in Vendor]: Awaited<ReturnType<(typeof starters)[Name]>> };

export interface SandboxOptions {
  /** How long asynchronous work, such as a boot, takes on the clock. 300 by default. */
  asyncMs?: number;
  /** Added to every request. */
  latencyMs?: number;
  clock?: Clock;
  dialects?: Dialects;
}

export interface Sandbox extends Vendors {
  /** The settings that point every client at the sandbox, as environment variables. */
  env: Record<string, string>;
  clock: Clock;
  close(): Promise<void>;
}

/** Starts a simulator of each vendor's API, on free loopback ports. */
export async function startSandbox(options: SandboxOptions = {}): Promise<Sandbox> {
  const { asyncMs = 300, latencyMs = 0, clock = new Clock(), dialects = {} } = options;
  const names = Object.keys(starters) as Vendor[];
  const unknown = Object.keys(dialects).find((name) => !Object.hasOwn(starters, name));
  if (unknown) throw new Error(`Unknown vendor "${unknown}" in dialects. Known: ${names.join(", ")}.`);

  const running: Record<string, VendorSandbox> = {};
  const close = async (): Promise<void> => {
    await Promise.all(Object.values(running).map((vendor) => vendor.close()));
  };
  try {
    for (const name of names) {
      const start = starters[name] as (world: World, dialect?: object) => Promise<VendorSandbox>;
      const vendor = (running[name] = await start({ clock, asyncMs }, dialects[name]));
      vendor.endpoint.latencyMs = latencyMs;
    }
  } catch (error) {
    await close();
    throw error;
  }
  const env = Object.fromEntries(Object.values(running).flatMap((vendor) => Object.entries(vendor.env)));
  return { ...(running as unknown as Vendors), env, clock, close };
}
