import { isIPv4 } from "node:net";
import { expandIp } from "../../core/addresses";
import { where } from "../../core/records";
import { refuse } from "../../core/refusal";
import type { World } from "../../core/simulator";
import { isHostName } from "../../core/text";
import { emptyAs } from "../signed-form";
import type { DedicatedDialect } from "./dialects";
import type { Address, DedicatedServer, DedicatedState, Reload } from "./state";

export interface Call {
  world: World;
  dialect: DedicatedDialect;
  state: DedicatedState;
  user: string;
  form: URLSearchParams;
}

/** A real reinstall is far slower than a boot. */
const RELOAD_SLOWNESS = 2;

function argument({ form }: Call, name: string): string {
  return form.get(name) ?? refuse(`Missing parameter: ${name}`);
}

function ownServers({ state, user }: Call): DedicatedServer[] {
  return where(state.servers, ({ owner }) => owner === user);
}

function serverOf(call: Call): DedicatedServer {
  const wanted = argument(call, "server_id");
  return ownServers(call).find(({ id }) => String(id) === wanted) ?? refuse("Server not found");
}

function writableServerOf(call: Call): DedicatedServer {
  const server = serverOf(call);
  return server.suspended ? refuse("Server is suspended") : server;
}

function addressOf(call: Call, server: DedicatedServer): Address {
  const wanted = expandIp(argument(call, "ip"));
  return server.addresses.find(({ ip }) => expandIp(ip) === wanted) ?? refuse("IP address not found");
}

function activeReload({ world }: Call, server: DedicatedServer): Reload | undefined {
  return server.reloads.find(({ endsAt, cancelled }) => !cancelled && endsAt > world.clock.now());
}

function list({ dialect }: Call, items: unknown[]): unknown {
  return items.length > 0 ? items : emptyAs(dialect.emptyCollection);
}

/** A number that the documentation shows as a string. */
function numeral({ dialect }: Call, value: number): string | number {
  return dialect.numbers === "numbers" ? value : String(value);
}

function summary(call: Call, { id, name, nickname, suspended, addresses }: DedicatedServer): object {
  return {
    id,
    name,
    nickname,
    suspended,
    primary_ip: addresses[0]?.ip,
    provisioned_time: numeral(call, 1_700_000_000),
  };
}

function addressRow(call: Call, { ip, rdns }: Address): object {
  const [netmask, gateway] = isIPv4(ip)
    ? ["255.255.255.0", ip.replace(/\d+$/, "1")]
    : [numeral(call, 64), ip.replace(/\w+$/, "1")];
  return { ip, netmask, gateway, vmac: "", rdns, cosmicguard: 0 };
}

function details(call: Call, server: DedicatedServer): object {
  const reload = activeReload(call, server);
  const progress = reload && { true: true, id: reload.id, object: { id: reload.id, hostname: reload.hostname } };
  const family = (v4: boolean): unknown =>
    list(
      call,
      server.addresses.filter(({ ip }) => isIPv4(ip) === v4).map((address) => addressRow(call, address)),
    );
  return {
    ...summary(call, server),
    client_notes: server.notes,
    private_vlan: server.privateVlan,
    port_speed: numeral(call, 1000),
    active_os_reload: progress?.[call.dialect.activeReload] ?? false,
    cpu: { id: 3, name: "AMD Ryzen 7 3700X" },
    memory: { id: 5, name: "64GB DDR4" },
    disks: [1, 2].map((id) => ({ id, name: "1TB NVMe" })),
    ips: { ipv4: family(true), ipv6: family(false) },
  };
}

export const methods: Record<string, (call: Call) => object> = {
  getDedicatedServers: (call) => ({
    servers: list(
      call,
      ownServers(call).map((server) => summary(call, server)),
    ),
  }),
  getDedicatedServer: (call) => ({ server: details(call, serverOf(call)) }),
  updateDedicatedServer: (call) => {
    const server = writableServerOf(call);
    const { omittedField } = call.dialect;
    const field = (name: string, current: string): string =>
      omittedField === "refused"
        ? argument(call, name)
        : (call.form.get(name) ?? (omittedField === "kept" ? current : ""));
    const [nickname, notes] = [field("nickname", server.nickname), field("client_notes", server.notes)];
    const level = field("monitoring_level", server.monitoring ? "1" : "0");
    if (!["", "0", "1"].includes(level)) refuse("Invalid monitoring_level");
    Object.assign(server, { nickname, notes, monitoring: level === "1" });
    return {
      server: { id: server.id, name: server.name, nickname, client_notes: notes, monitoring_level: Number(level) },
    };
  },
  updateRDNS: (call) => {
    const address = addressOf(call, writableServerOf(call));
    const domain = argument(call, "domain");
    if (domain === "" ? call.dialect.emptyDomain === "refused" : !isHostName(domain)) refuse("Invalid domain");
    address.rdns = domain || null;
    return { message: "rDNS record updated successfully" };
  },
  togglePrivateVLAN: (call) => {
    const server = writableServerOf(call);
    server.privateVlan = !server.privateVlan;
    const change = server.privateVlan ? "added to" : "removed from";
    return { message: `Server ${change} private VLAN successfully`, vlan_enabled: server.privateVlan };
  },
  getPrivateVLAN: (call) => {
    const members = ownServers(call).filter(({ privateVlan }) => privateVlan);
    const ips = members.map(({ id }) => {
      const ip = `10.20.0.${2 + (id % 250)}`;
      const subnet = { gateway: "10.20.0.1", subnet_mask: "255.255.255.0", cidr: numeral(call, 24) };
      return { ip, ...subnet, type: "ipv4", prefix: `${ip}/24`, rdns: null };
    });
    const servers = members.map(({ id, name, addresses }) => ({ id, name, primary_ip: addresses[0]?.ip }));
    return { ips: list(call, ips), servers: list(call, servers) };
  },
  getOSReloads: (call) => ({
    os_reloads: list(
      call,
      [...call.state.systems].map(([id, name]) => ({ id, name })),
    ),
  }),
  runOSReload: (call) => {
    const { world, state, form } = call;
    const server = writableServerOf(call);
    const systemId = Number(argument(call, "reload_id"));
    const [hostname, password, raid] = [
      argument(call, "hostname"),
      argument(call, "password"),
      form.get("raid") ?? undefined,
    ];
    const { ip } = addressOf(call, server);
    if (!state.systems.has(systemId)) refuse("OS reload not found");
    if (!hostname || !password) refuse("Invalid hostname or password");
    if (raid !== undefined && raid !== "0" && raid !== "1") refuse("Invalid raid");
    if (activeReload(call, server)) refuse("An OS reload is already in progress");
    const endsAt = world.clock.now() + world.asyncMs * RELOAD_SLOWNESS;
    server.reloads.push({
      id: server.reloads.length + 1,
      systemId,
      hostname,
      ip,
      password,
      raid,
      endsAt,
      cancelled: false,
    });
    return { message: "OS reload scheduled successfully" };
  },
  cancelOSReload: (call) => {
    (activeReload(call, serverOf(call)) ?? refuse("No OS reload is in progress")).cancelled = true;
    return { message: "OS reload cancelled successfully" };
  },
};
