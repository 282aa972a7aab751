import type * as pulumi from "@pulumi/pulumi";
import { multicraftApi } from "../../../provider/clients/multicraft";
import type { Inputs, LookupOptions, LookupOutputOptions } from "../../../provider/declaration/types";
import { defineLookup } from "../../../provider/program/lookup";
import { requireServer } from "../require-server";
import { multicraftServers, readServer, serverReference } from "./server";

export interface GetServerArgs {
  /** The server's number, such as `123456`, or its name. */
  server: string | number;
}

export interface Server {
  /** What resources take as `server`. */
  id: string;
  /** As the panel shows it. */
  name: string;
  /** The address that players connect to. */
  ip: string;
  /** The port that players connect to. */
  port?: number;
  /** How many players it admits. */
  maxPlayers?: number;
  /** In MB, if the host shows it. */
  memoryMb?: number;
}

const serverLookup = defineLookup({
  name: "pebblehost/multicraft:getServer",
  api: multicraftApi,
  args: { server: serverReference },
  async ask(api, { server }): Promise<Server> {
    const { id } = await requireServer(api, multicraftServers, server);
    const { players, memory, ...shown } = await readServer(api, id);
    return { id, ...shown, maxPlayers: players, memoryMb: memory };
  },
});

/**
 * A server on a Multicraft panel.
 *
 * @example
 * ```ts
 * export const maxPlayers = pebblehost.multicraft.getServer({ server: 123456 }).then((server) => server.maxPlayers);
 * ```
 */
export function getServer(args: GetServerArgs, opts?: LookupOptions): Promise<Server> {
  return serverLookup.get(args, opts);
}

/** `getServer`, for arguments that are outputs. */
export function getServerOutput(args: Inputs<GetServerArgs>, opts?: LookupOutputOptions): pulumi.Output<Server> {
  return serverLookup.output(args, opts);
}
