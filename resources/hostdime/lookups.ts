import type * as pulumi from "@pulumi/pulumi";
import { hostdimeApi, type HostdimeClient } from "../../provider/clients/hostdime";
import { reference } from "../../provider/declaration";
import type { Inputs, LookupOptions, LookupOutputOptions } from "../../provider/declaration/types";
import { defineLookup } from "../../provider/program/lookup";
import type { ListedServer } from "./listed-server";
import { type Kind, listServers, type Machine, requireMachine } from "./machines";

export interface GetServerArgs {
  /** The API ID on its page in the portal, such as `S37`. A dedicated server's name works if HostDime lists its id. */
  server: string;
}

export type GetVpsArgs = GetServerArgs;

export interface MachineInfo {
  /** What resources take as `server`. */
  id: string;
  /** Such as `active` or `suspended`. It does not tell whether the power is on. */
  status: string;
  /** Its main address. Empty if it has none yet. */
  ip: string;
  /** The port that SSH listens on. */
  sshPort?: number;
  /** The control panel that it was ordered with. */
  controlPanel?: string;
  /** As HostDime writes it, with or without a unit. */
  memory?: string;
  /** The host names of its name servers. */
  nameServers: string[];
}

export interface Server extends MachineInfo {
  /** Its name in the portal. */
  name?: string;
  /** The kind of chassis. */
  chassis?: string;
  /** The processor's name. */
  cpu?: string;
  /** Each disk's size and type, as HostDime writes them. */
  disks: string[];
}

export interface Vps extends MachineInfo {
  /** The operating system. */
  os?: string;
  /** The disk space in use. */
  diskUsedMb?: number;
  /** The disk space allowed. */
  diskQuotaMb?: number;
}

async function read(api: HostdimeClient, kind: Kind, server: string): Promise<[MachineInfo, Machine]> {
  const machine = await requireMachine(api, server, [kind]);
  const { status, ip_main: ip = "", ssh_port: sshPort, control_panel: controlPanel, memory, dns } = machine.details;
  const nameServers = dns.map((entry) => entry.dns);
  return [{ id: machine.id, status: status.toLowerCase(), ip, sshPort, controlPanel, memory, nameServers }, machine];
}

const serverLookup = defineLookup({
  name: "hostdime:getServer",
  api: hostdimeApi,
  args: { server: reference },
  async ask(api, { server }): Promise<Server> {
    const [info, { listedAs, details }] = await read(api, "server", server);
    const disks = details.hard_drives.map(({ size, type }) => `${size} ${type}`.trim());
    return { ...info, name: listedAs ?? details.label, chassis: details.type, cpu: details.cpu, disks };
  },
});

/**
 * A dedicated server. Its IPMI password is left out.
 *
 * @example
 * ```ts
 * export const ip = hostdime.getServer({ server: "S37" }).then((server) => server.ip);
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
  name: "hostdime:getServers",
  api: hostdimeApi,
  args: {},
  single: true,
  ask: listServers,
});

/**
 * The account's dedicated servers. No method is known that lists VPSes.
 *
 * @example
 * ```ts
 * export const names = hostdime.getServers().then((servers) => servers.map(({ name }) => name));
 * ```
 */
export function getServers(opts?: LookupOptions): Promise<ListedServer[]> {
  return serversLookup.get({}, opts);
}

const vpsLookup = defineLookup({
  name: "hostdime:getVps",
  api: hostdimeApi,
  args: { server: reference },
  async ask(api, { server }): Promise<Vps> {
    const [info, { details }] = await read(api, "vps", server);
    return { ...info, os: details.os, diskUsedMb: details.disk_usage, diskQuotaMb: details.disk_quota };
  },
});

/**
 * A VPS.
 *
 * @example
 * ```ts
 * export const diskUsedMb = hostdime.getVps({ server: "V12" }).then((vps) => vps.diskUsedMb);
 * ```
 */
export function getVps(args: GetVpsArgs, opts?: LookupOptions): Promise<Vps> {
  return vpsLookup.get(args, opts);
}

/** `getVps`, for arguments that are outputs. */
export function getVpsOutput(args: Inputs<GetVpsArgs>, opts?: LookupOutputOptions): pulumi.Output<Vps> {
  return vpsLookup.output(args, opts);
}
