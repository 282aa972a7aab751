import { z } from "zod";
import type { PebblehostDedicatedClient } from "../../../provider/clients/pebblehost-dedicated";
import { text } from "../../../provider/clients/replies";
import { refuse } from "../../../provider/errors";
import { unescapeHtml } from "../../../provider/text/html";
import { suggest } from "../../../provider/text/suggest";
import { listUnder } from "./server";

export interface OperatingSystem {
  /** PebbleHost's number for it. */
  id: string;
  /** Such as `Debian 12`. */
  name: string;
}

const systems = listUnder("os_reloads", z.object({ id: text, name: text.transform(unescapeHtml) }));

export function listSystems(api: PebblehostDedicatedClient): Promise<OperatingSystem[]> {
  return api.remember("systems", () => api.send("getOSReloads", {}, systems));
}

export function systemMeaning(name: string): string {
  return name.toLowerCase().replace(/\s+/g, " ");
}

export async function findSystem(api: PebblehostDedicatedClient, typed: string): Promise<OperatingSystem> {
  const all = await listSystems(api);
  const names = all.map(({ name }) => name);
  return (
    all.find(({ id, name }) => id === typed || systemMeaning(name) === systemMeaning(typed)) ??
    refuse(`PebbleHost offers no system "${typed}". ${suggest(typed, names)}`)
  );
}
