// Finds a dedicated server or a VPS. No reply of HostDime's is on record, so nearly every field is optional.
import { z } from "zod";
import type { HostdimeClient } from "../../provider/clients/hostdime";
import { collection, text, textOrEmpty } from "../../provider/clients/replies";
import type { Parent, Place } from "../../provider/declaration";
import { HostkitError, isKind, refuse } from "../../provider/errors";
import type { ListedServer } from "./listed-server";

export type Kind = "server" | "vps";

const maybeText = text
  .nullish()
  .catch(undefined)
  .transform((value) => value || undefined);
const amount = maybeText.transform((value) =>
  value === undefined || !/^[\d.]+\s*(MB)?$/i.test(value) ? undefined : parseFloat(value),
);

/** The reply also holds a server's IPMI password, which is left out here so that it reaches no program or state. */
const details = z.object({
  status: text,
  ip_main: maybeText,
  ssh_port: amount,
  control_panel: maybeText,
  memory: maybeText,
  dns: collection(z.object({ dns: text })).catch([]),
  label: maybeText,
  type: maybeText,
  cpu: maybeText,
  hard_drives: collection(z.object({ size: textOrEmpty, type: textOrEmpty })).catch([]),
  os: maybeText,
  disk_usage: amount,
  disk_quota: amount,
});
const detailsIfAny = z.preprocess((reply) => (Object.keys(reply ?? {}).length > 0 ? reply : null), details.nullable());

const serverList = collection(
  z.object({ cuid: maybeText, name: textOrEmpty }).transform(({ cuid, name }) => ({ id: cuid, name })),
);

export interface Machine extends Place {
  kind: Kind;
  /** What `server.list` calls it. */
  listedAs: string | undefined;
  details: z.output<typeof details>;
}

export function listServers(api: HostdimeClient): Promise<ListedServer[]> {
  return api.remember("servers", () => api.send("server.list", {}, serverList));
}

/** Throws for a missing machine and never reports it as deleted, because an unknown id looks like any other failure. */
export async function requireMachine(api: HostdimeClient, reference: string, kinds: Kind[]): Promise<Machine> {
  // Always list first, because only this call's failure shows that the API keys are wrong.
  const servers = await listServers(api);
  const listed = servers.filter(
    ({ id, name }) => id && [id, name].some((word) => word.toLowerCase() === reference.toLowerCase()),
  );
  if (listed.length > 1)
    refuse(`Several servers are called "${reference}". Give one of ${listed.map(({ id }) => id).join(", ")}.`);
  const { id = reference, name: listedAs } = listed[0] ?? {};

  const answers: string[] = [];
  for (const kind of kinds.filter((other) => listed.length === 0 || other === "server")) {
    try {
      const found = await api.send(`${kind}.get`, { cuid: id }, detailsIfAny);
      if (found) return { id, name: id, aka: listedAs ? [listedAs] : [], kind, listedAs, details: found };
    } catch (error) {
      if (!isKind(error, "refused")) throw error;
      answers.push(error.message.split("\n", 1).join());
    }
  }
  const sought = kinds.map((kind) => (kind === "vps" ? "VPS" : kind)).join(" or ");
  throw new HostkitError(
    "refused",
    [
      `HostDime shows no ${sought} "${reference}".`,
      ...answers,
      "Give the API ID from its page in the portal. If it was cancelled, remove its resources with `pulumi state delete`.",
    ].join("\n"),
  );
}

export const machines: Parent<HostdimeClient, Machine> = {
  noun: "server",
  // No method is known that lists VPSes.
  list: async (api) =>
    Promise.all((await listServers(api)).flatMap(({ id }) => (id ? [requireMachine(api, id, ["server"])] : []))),
  find: (api, reference) => requireMachine(api, reference, ["vps", "server"]),
};
