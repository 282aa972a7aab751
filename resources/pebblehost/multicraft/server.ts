// The servers of a Multicraft panel, in which all its resources live.
import { z } from "zod";
import type { MulticraftClient } from "../../../provider/clients/multicraft";
import { under } from "../../../provider/clients/php-replies";
import { optionalNumber, text, textOrEmpty } from "../../../provider/clients/replies";
import {
  ignoringCase,
  type Parent,
  type Place,
  reference,
  replaces,
  replacesLosingData,
} from "../../../provider/declaration";
import { serverNamed } from "../naming";
import { isServerId } from "../server/server";
import { listing, type Named, unlessMissing } from "./records";

export const serverReference: z.ZodType<string, string | number> = reference.refine(
  (typed) => /^\d+$/.test(typed) || !isServerId(typed),
  "must be a Multicraft server's number, such as 123456. " +
    "An id like this one is on the current panel: use pebblehost.Schedule, pebblehost.Database and their neighbours",
);

export const serverArgument = replaces(serverReference, ignoringCase);
export const serverHoldingData = replacesLosingData(serverReference, ignoringCase);

const serverFields = z.object({
  name: text,
  ip: textOrEmpty,
  port: optionalNumber,
  players: optionalNumber,
  memory: optionalNumber,
});

export function readServer(api: MulticraftClient, id: string): Promise<z.output<typeof serverFields>> {
  return api.send("getServer", { id }, under("Server", serverFields));
}

function place({ id, name }: Named): Place {
  return { id, name: id, aka: [name] };
}

function listServers(api: MulticraftClient): Promise<Place[]> {
  return api.remember("servers", async () => {
    // The reply also holds the user's two-factor secret, so only the id is kept.
    const user = await api.send("getCurrentUser", {}, under("User", z.object({ id: text })));
    return (await api.send("listServersByOwner", { user_id: user.id }, listing("Servers"))).map(place);
  });
}

async function findServer(api: MulticraftClient, reference: string): Promise<Place | undefined> {
  const owned = serverNamed(await listServers(api), reference);
  if (owned || !/^\d+$/.test(reference)) return owned;
  // A host's own key reaches servers that it does not own.
  const other = await readServer(api, reference).catch(unlessMissing);
  return other && place({ id: reference, name: other.name });
}

export const multicraftServers = {
  noun: "server",
  whenMissing:
    "is not in this account, so this resource leaves state. Multicraft cannot tell a deleted server from one that was given to another account, where all of it would still exist",
  list: listServers,
  find: findServer,
  commands: () => import("./commands"),
} satisfies Parent<MulticraftClient, Place>;

/** The `parent` of every Multicraft resource. */
export const onServer = { argument: "server", is: multicraftServers } as const;
