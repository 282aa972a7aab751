import type * as pulumi from "@pulumi/pulumi";
import { pebblehostApi } from "../../provider/clients/pebblehost";
import type { Inputs, LookupOptions, LookupOutputOptions } from "../../provider/declaration/types";
import { defineLookup } from "../../provider/program/lookup";
import { requireServer } from "./require-server";
import { gameServers, serverReference } from "./server/server";

export interface GetServerArgs {
  /** The game server's id, such as `1a2b3c4d`, or its name. */
  server: string;
}

export interface Server {
  /** What resources take as `server`. */
  id: string;
  /** The long form of the id. */
  uuid: string;
  /** As the panel shows it. */
  name: string;
  /** As the panel shows it. */
  description: string;
  /** `ready`, or what keeps it from taking changes, such as `suspended` or `installing`. */
  status: string;
  /** The address that players connect to. */
  ip?: string;
  /** The port that players connect to. */
  port?: number;
  /** In MB. 0 is unlimited. */
  memoryMb?: number;
  /** In MB. 0 is unlimited. */
  diskMb?: number;
  /** Where to reach its files. */
  sftpHost?: string;
  /** See `sftpHost`. */
  sftpPort?: number;
  /** Stock Pterodactyl has none. */
  timeZone?: string;
}

const serverLookup = defineLookup({
  name: "pebblehost:getServer",
  api: pebblehostApi,
  args: { server: serverReference },
  async ask(api, { server }): Promise<Server> {
    const { id, attributes } = await requireServer(api, gameServers, server);
    const { uuid, name, description, status, is_suspended, limits, sftp_details, timezone, relationships } = attributes;
    const primary = relationships?.allocations?.find(({ is_default }) => is_default);
    return {
      id,
      uuid,
      name,
      description,
      status: status || (is_suspended ? "suspended" : "ready"),
      ip: primary?.ip,
      port: primary?.port,
      memoryMb: limits?.memory,
      diskMb: limits?.disk,
      sftpHost: sftp_details?.ip,
      sftpPort: sftp_details?.port,
      timeZone: timezone ?? undefined,
    };
  },
});

/**
 * A game server on the current panel.
 *
 * @example
 * ```ts
 * export const address = pebblehost.getServer({ server: "1a2b3c4d" }).then(({ ip, port }) => ({ ip, port }));
 * ```
 */
export function getServer(args: GetServerArgs, opts?: LookupOptions): Promise<Server> {
  return serverLookup.get(args, opts);
}

/** `getServer`, for arguments that are outputs. */
export function getServerOutput(args: Inputs<GetServerArgs>, opts?: LookupOutputOptions): pulumi.Output<Server> {
  return serverLookup.output(args, opts);
}
