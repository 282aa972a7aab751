import type * as pulumi from "@pulumi/pulumi";
import { z } from "zod";
import { dedicatedApi } from "../../../provider/clients/pebblehost-dedicated";
import { isEmpty } from "../../../provider/clients/php-replies";
import { collection, number, text, textOrEmpty } from "../../../provider/clients/replies";
import { reference } from "../../../provider/declaration";
import type { Inputs, LookupOptions, LookupOutputOptions } from "../../../provider/declaration/types";
import { defineLookup } from "../../../provider/program/lookup";
import { requireServer } from "../require-server";
import { type DedicatedServer, dedicatedServers, readServer, readServers } from "./server";
import { listSystems, type OperatingSystem } from "./systems";

export interface GetServerArgs {
  /** The server's number, such as `123456`, or its name, such as `LON0001`. */
  server: string | number;
}

export interface Server {
  /** What resources take as `server`. */
  id: string;
  /** PebbleHost's name for it, such as `LON0001`. */
  name: string;
  /** Your own name for it. */
  nickname: string;
  /** Its primary address. */
  ip: string;
  /** All its IPv4 and IPv6 addresses. */
  ips: string[];
  /** Whether PebbleHost has suspended it. */
  suspended: boolean;
  /** Whether a system is being installed. */
  installing: boolean;
  /** Whether it is in the private VLAN. */
  privateVlan: boolean;
  /** The processor's name. */
  cpu?: string;
  /** Such as `64GB DDR4`. */
  memory?: string;
  /** Such as `1TB NVMe`. */
  disks: string[];
}

export interface VlanAddress {
  /** The address. */
  ip: string;
  /** Its gateway. */
  gateway: string;
  /** Such as 24. */
  prefixLength: number;
}

export interface PrivateVlan {
  /** The addresses that the account has in it. */
  addresses: VlanAddress[];
  /** The ids of the servers in it. */
  serverIds: string[];
}

function shown(server: DedicatedServer): Server {
  const { id, name, nickname, primaryIp, addresses, suspended, installing, privateVlan, cpu, memory, disks } = server;
  const hardware = { cpu: cpu ?? undefined, memory: memory ?? undefined, disks };
  const ips = addresses.map(({ ip }) => ip);
  return { id, name, nickname, ip: primaryIp, ips, suspended, installing, privateVlan, ...hardware };
}

const serverLookup = defineLookup({
  name: "pebblehost/dedicated:getServer",
  api: dedicatedApi,
  args: { server: reference },
  async ask(api, { server }): Promise<Server> {
    const { id } = await requireServer(api, dedicatedServers, server);
    return shown(await readServer(api, id));
  },
});

/**
 * A dedicated server.
 *
 * @example
 * ```ts
 * export const ip = pebblehost.dedicated.getServer({ server: "LON0001" }).then((server) => server.ip);
 * ```
 */
export function getServer(args: GetServerArgs, opts?: LookupOptions): Promise<Server> {
  return serverLookup.get(args, opts);
}

/** `getServer`, for arguments that are outputs. */
export function getServerOutput(args: Inputs<GetServerArgs>, opts?: LookupOutputOptions): pulumi.Output<Server> {
  return serverLookup.output(args, opts);
}

const serversLookup = defineLookup({
  name: "pebblehost/dedicated:getServers",
  api: dedicatedApi,
  args: {},
  single: true,
  ask: async (api) => (await readServers(api)).map(shown),
});

/**
 * The account's dedicated servers.
 *
 * @example
 * ```ts
 * export const names = pebblehost.dedicated.getServers().then((servers) => servers.map(({ name }) => name));
 * ```
 */
export function getServers(opts?: LookupOptions): Promise<Server[]> {
  return serversLookup.get({}, opts);
}

const operatingSystemsLookup = defineLookup({
  name: "pebblehost/dedicated:getOperatingSystems",
  api: dedicatedApi,
  args: {},
  single: true,
  ask: listSystems,
});

/**
 * The systems that an `OsInstall` can install.
 *
 * @example
 * ```ts
 * export const systems = pebblehost.dedicated.getOperatingSystems();
 * ```
 */
export function getOperatingSystems(opts?: LookupOptions): Promise<OperatingSystem[]> {
  return operatingSystemsLookup.get({}, opts);
}

const privateVlan = z.preprocess(
  (data) => (isEmpty(data) ? {} : data),
  z.object({
    ips: collection(z.object({ ip: z.string(), gateway: textOrEmpty, cidr: number })),
    servers: collection(z.object({ id: text })),
  }),
);

const privateVlanLookup = defineLookup({
  name: "pebblehost/dedicated:getPrivateVlan",
  api: dedicatedApi,
  args: {},
  async ask(api): Promise<PrivateVlan> {
    const { ips, servers } = await api.send("getPrivateVLAN", {}, privateVlan);
    return {
      addresses: ips.map(({ cidr, ...address }) => ({ ...address, prefixLength: cidr })),
      serverIds: servers.map(({ id }) => id),
    };
  },
});

/**
 * The account's private VLAN.
 *
 * @example
 * ```ts
 * export const members = pebblehost.dedicated.getPrivateVlan().then((vlan) => vlan.serverIds);
 * ```
 */
export function getPrivateVlan(opts?: LookupOptions): Promise<PrivateVlan> {
  return privateVlanLookup.get({}, opts);
}
