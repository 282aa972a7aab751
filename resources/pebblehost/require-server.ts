import type { z } from "zod";
import { refuse } from "../../provider/errors";
import type { Parent, Place } from "../../provider/lifecycle/define";
import { parseArgument } from "../../provider/lifecycle/problems";

/** The server that a look-up names, read as a resource's `server` argument would be. */
export async function requireServer<Api, Server extends Place>(
  api: Api,
  servers: Required<Omit<Parent<Api, Server>, "type">>,
  schema: z.ZodType<string>,
  given: unknown,
): Promise<Server> {
  const { value, problems } = parseArgument("server", schema, given);
  if (problems.length > 0) refuse(problems.join("\n"));
  const server = await servers.find(api, String(value));
  if (server) return server;
  const choices = (await servers.list(api)).map(({ id, aka = [] }) => `${id} (${aka.at(-1)})`);
  return refuse(`There is no ${servers.noun} "${String(value)}". This account has: ${choices.join(", ") || "none"}.`);
}
