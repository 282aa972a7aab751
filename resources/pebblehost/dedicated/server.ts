// The dedicated servers of an account.
import { z } from "zod";
import { SUSPENDED } from "../../../provider/clients/pebblehost-advice";
import type { PebblehostDedicatedClient } from "../../../provider/clients/pebblehost-dedicated";
import { isEmpty, under } from "../../../provider/clients/php-replies";
import { collection, flag, isRecord, optionalNumber, text, textOrEmpty } from "../../../provider/clients/replies";
import { maybeEscaped, type Parent, type Place } from "../../../provider/declaration";
import { refuse } from "../../../provider/errors";
import { serverNamed } from "../naming";
import { markIn, withoutMark } from "./install-mark";

/** The list under `key`. An empty one may be left out, but a reply with other content instead is an error. */
export function listUnder<Item extends z.ZodType>(key: string, item: Item): z.ZodType<z.output<Item>[]> {
  const unwrap = (data: unknown): unknown => {
    if (isRecord(data) && key in data) return data[key];
    return isEmpty(data) ? [] : false;
  };
  return z.preprocess(unwrap, collection(item));
}

const address = z.object({ ip: z.string(), rdns: textOrEmpty });
const part = z.object({ name: text }).transform(({ name }) => name);

const serverFields = z
  .object({
    id: text,
    name: text,
    nickname: textOrEmpty,
    client_notes: textOrEmpty,
    primary_ip: z.string(),
    suspended: flag,
    private_vlan: flag,
    port_speed: optionalNumber,
    active_os_reload: z.unknown().optional(),
    cpu: part.nullish().catch(undefined),
    memory: part.nullish().catch(undefined),
    disks: collection(part).catch([]),
    ips: z.object({ ipv4: collection(address), ipv6: collection(address) }),
  })
  .transform(({ nickname, client_notes, primary_ip, private_vlan, active_os_reload: reload, ips, ...rest }) => ({
    ...rest,
    ...maybeEscaped({ nickname, notes: withoutMark(client_notes) }),
    mark: markIn(client_notes),
    primaryIp: primary_ip,
    privateVlan: private_vlan,
    // `active_os_reload` may be true, an id or an object.
    installing: !isEmpty(reload) && !/^(false|0|)$/.test(String(reload)),
    addresses: [...ips.ipv4, ...ips.ipv6],
  }));

export type DedicatedServer = z.output<typeof serverFields>;

export function readServer(api: PebblehostDedicatedClient, id: string): Promise<DedicatedServer> {
  return api.send("getDedicatedServer", { server_id: id }, under("server", serverFields));
}

export function refuseIfSuspended({ name, suspended }: DedicatedServer): void {
  if (suspended) refuse(`${name} cannot be changed.\n${SUSPENDED}`);
}

/** Nicknames are not accepted as names, because one can move to another machine that an install would then wipe. */
async function listServers(api: PebblehostDedicatedClient): Promise<Place[]> {
  const servers = await api.send("getDedicatedServers", {}, listUnder("servers", z.object({ id: text, name: text })));
  return servers.map(({ id, name }) => ({ id, name: id, aka: [name] }));
}

export async function readServers(api: PebblehostDedicatedClient): Promise<DedicatedServer[]> {
  return Promise.all((await listServers(api)).map(({ id }) => readServer(api, id)));
}

export const dedicatedServers = {
  noun: "server",
  list: listServers,
  find: async (api, reference) => serverNamed(await listServers(api), reference),
} satisfies Parent<PebblehostDedicatedClient, Place>;

/** The `parent` of the resources that belong to one dedicated server. */
export const onServer = { argument: "server", is: dedicatedServers } as const;
