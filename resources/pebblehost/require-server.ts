import type { Parent, Place } from "../../provider/declaration";
import { refuse } from "../../provider/errors";

/** The server that a look-up names. */
export async function requireServer<Api, Server extends Place>(
  api: Api,
  servers: Required<Omit<Parent<Api, Server>, "type" | "whenMissing" | "commands">>,
  reference: string,
): Promise<Server> {
  const server = await servers.find(api, reference);
  if (server) return server;
  const choices = (await servers.list(api)).map(({ id, aka = [] }) => `${id} (${aka.at(-1)})`);
  return refuse(`There is no ${servers.noun} "${reference}". This account has: ${choices.join(", ") || "none"}.`);
}
