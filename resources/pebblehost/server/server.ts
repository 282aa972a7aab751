// The game servers of the current panel, in which all its resources live.
import { z } from "zod";
import type { PebblehostClient } from "../../../provider/clients/pebblehost";
import { NO_SUCH_ID } from "../../../provider/clients/pebblehost-errors";
import { number } from "../../../provider/clients/replies";
import { ignoringCase, type Parent, reference, replaces, replacesLosingData } from "../../../provider/declaration";
import { isKind } from "../../../provider/errors";
import { serverNamed } from "../naming";
import { item } from "../replies";
import { type GameServer, serverAttributes } from "./attributes";

const ID = /^[0-9a-f]{8}(-[0-9a-f-]{27})?$/i;

export function isServerId(reference: string): boolean {
  return ID.test(reference);
}

/** An id, a UUID or a name. From the address of the server's page, the id is taken. */
export const serverReference: z.ZodType<string, string | number> = reference
  .transform((typed) => /^https?:\/\/.*\/server\/([0-9a-f]{8})\b/i.exec(typed)?.[1] ?? typed)
  .transform((typed) => (isServerId(typed) ? typed.slice(0, 8).toLowerCase() : typed))
  .refine(
    (typed) => !/^\d{1,7}$/.test(typed),
    "must be the 8 characters in the address of the server's page, such as 1a2b3c4d. " +
      "A server with a short number is on Multicraft: use the resources under pebblehost.multicraft",
  );

export const serverArgument = replaces(serverReference, ignoringCase);
export const serverHoldingData = replacesLosingData(serverReference, ignoringCase);

function gameServer(attributes: GameServer["attributes"]): GameServer {
  const { uuid, identifier, name } = attributes;
  const id = uuid.slice(0, 8);
  return { id, name: id, aka: [identifier, name], stamp: uuid, path: `/servers/${id}`, attributes };
}

export async function readServer(api: PebblehostClient, id: string): Promise<GameServer> {
  return gameServer(await api.send("GET", `/servers/${id}`, {}, item(serverAttributes)));
}

const serverPage = z.object({
  data: z.array(item(serverAttributes)),
  meta: z.object({ pagination: z.object({ total_pages: number }) }),
});

async function listServers(api: PebblehostClient): Promise<GameServer[]> {
  const servers: GameServer[] = [];
  for (let page = 1, pages = 1; page <= pages; page++) {
    const { data, meta } = await api.send("GET", "/", { query: { page, per_page: 100 } }, serverPage);
    servers.push(...data.map(gameServer));
    pages = data.length > 0 ? meta.pagination.total_pages : 0;
  }
  return servers;
}

/** Checks the message too, because a server that the token may not see also gives a 404, and is not deleted. */
function isUnknownServer(error: unknown): boolean {
  const { status, words = "" } = isKind(error, "refused") ? error.details : {};
  return status === 404 && NO_SUCH_ID.test(words);
}

async function findServer(api: PebblehostClient, reference: string): Promise<GameServer | undefined> {
  try {
    if (isServerId(reference)) return await readServer(api, reference.toLowerCase());
  } catch (error) {
    if (!isUnknownServer(error)) throw error;
  }
  return serverNamed(await listServers(api), reference);
}

export const gameServers = {
  noun: "game server",
  list: listServers,
  find: findServer,
  commands: () => import("./commands"),
} satisfies Parent<PebblehostClient, GameServer>;

/** The `parent` of every resource of the current panel. */
export const onGameServer = { argument: "server", is: gameServers } as const;
