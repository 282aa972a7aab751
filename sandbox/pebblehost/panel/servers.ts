import { where } from "../../core/records";
import { json } from "../../core/simulator";
import { type AccountCall, fail, isUpstream, type Item, listOf, type Routes, vendorOnly } from "./call";
import { allocationItem } from "./network";
import { deliver, POWER_SIGNALS } from "./scheduler";
import type { GameServer } from "./state";
import { SERVER_IP } from "./stock";
import { PERMISSION_GROUPS } from "./subusers";
import { validate } from "./validation";
import { STARTUP_COMMAND, variableItems } from "./variables";

// UTC is not among them.
const TIME_ZONES = Object.entries({
  Etc: "GMT",
  Pacific: "Kwajalein Pago_Pago Honolulu Guadalcanal Fiji",
  America: "Anchorage Los_Angeles Denver Chicago New_York Halifax Argentina/Buenos_Aires",
  Atlantic: "South_Georgia Azores",
  Europe: "London Berlin Athens Moscow",
  Asia: "Dubai Karachi Almaty Bangkok Shanghai Tokyo",
  Australia: "Sydney",
}).flatMap(([area, places]) => places.split(" ").map((place) => `${area}/${place}`));

function serverItem({ panel, account }: AccountCall, server: GameServer): Item {
  const { conflict, subdomain } = server;
  const statuses: Record<string, string> = {
    suspended: "suspended",
    installing: "installing",
    restoring: "restoring_backup",
  };
  const common = {
    server_owner: true,
    identifier: server.id,
    internal_id: server.internalId,
    uuid: server.uuid,
    name: server.name,
    description: server.description,
    is_node_under_maintenance: conflict === "maintenance",
    sftp_details: { ip: SERVER_IP, port: isUpstream(panel) ? 2022 : 2222 },
    limits: { memory: 4096, swap: 0, disk: 0, io: 500, cpu: 0, threads: null, oom_killer: false },
    invocation: STARTUP_COMMAND,
    docker_image: "java:21",
    egg_features: ["eula"],
    feature_limits: { ...server.limits, backups: 3, ...(!isUpstream(panel) && { subservers: 0 }) },
    status: statuses[conflict ?? ""] ?? null,
    is_transferring: conflict === "transferring",
    relationships: {
      allocations: listOf(where(server.allocations).map(allocationItem)),
      variables: listOf(variableItems(server)),
    },
  };
  const upstream = { node: "na01", is_suspended: conflict === "suspended", is_installing: conflict === "installing" };
  const vendor = {
    external_id: null,
    parent: null,
    in_conflict_state: conflict !== undefined,
    abilities: [],
    egg_name: "Minecraft",
    bot_type: null,
    owner_id: account.id,
    owner_email: account.email,
    action: null,
    status_reason: null,
    subdomain: subdomain && panel.dialect.subdomain === "hostName" ? `${subdomain}.my.pebble.host` : subdomain,
    node: { name: "na01", location: "North America", type: "premium", status_link: null },
    migrate_by: null,
    timezone: server.timezone,
  };
  return { object: "server", attributes: { ...common, ...(isUpstream(panel) ? upstream : vendor) } };
}

export const accountRoutes: Routes<AccountCall> = {
  "GET /api/client/account": ({ account }) =>
    json({ object: "user", attributes: { ...account, admin: false, language: "en" } }),
  "GET /api/client/permissions": ({ panel }) => {
    const groups = Object.entries(PERMISSION_GROUPS).map(([group, names]) => [
      group,
      { description: group, keys: Object.fromEntries(names.map((name) => [name, `${group}.${name}`])) },
    ]);
    const permissions: unknown = isUpstream(panel) ? Object.fromEntries(groups) : [];
    return json({ object: "system_permissions", attributes: { permissions } });
  },
  "GET /api/client": (call) => {
    const { panel, account, query } = call;
    const filter = isUpstream(panel) ? "filter" : panel.dialect.listFilter;
    const passes = (server: GameServer, key: "uuid" | "name"): boolean =>
      server[key].toLowerCase().includes(query.get(`${filter}[${key}]`)?.toLowerCase() ?? "");
    const servers = where(
      panel.state.servers,
      (server) => server.ownerId === account.id && passes(server, "uuid") && passes(server, "name"),
    );
    const perPage = Math.min(Number(query.get("per_page")) || 50, 100);
    const page = Number(query.get("page")) || 1;
    const shown = servers.slice((page - 1) * perPage, page * perPage);
    const pages = Math.max(1, Math.ceil(servers.length / perPage));
    const link = (to: number): string => `${call.request.url.origin}/api/client?page=${to}`;
    const links = { ...(page > 1 && { previous: link(page - 1) }), ...(page < pages && { next: link(page + 1) }) };
    const counts = {
      total: servers.length,
      count: shown.length,
      per_page: perPage,
      current_page: page,
      total_pages: pages,
    };
    return json({
      ...listOf(shown.map((server) => serverItem(call, server))),
      meta: { pagination: { ...counts, links } },
    });
  },
};

export const serverRoutes: Routes = {
  "GET ~": (call) => json(serverItem(call, call.server)),
  "GET ~/resources": ({ panel, server: { running } }) => {
    const power =
      isUpstream(panel) || panel.dialect.powerState === "current_state"
        ? { current_state: running ? "running" : "offline", is_suspended: false }
        : { state: running ? "running" : "stopped", status: null };
    const usage = { memory_bytes: running ? 2 ** 30 : 0, cpu_absolute: running ? 5 : 0, disk_bytes: 2 ** 28 };
    const resources = { ...usage, network_rx_bytes: 0, network_tx_bytes: 0, uptime: running ? 60_000 : 0 };
    return json({ object: "stats", attributes: { ...power, resources } });
  },
  "POST ~/settings/rename": ({ server, body }) => {
    validate(body, { name: "required|string|max:191", description: "string" });
    server.name = String(body.name);
    if (body.description !== undefined) server.description = String(body.description ?? "");
  },
  "POST ~/power": ({ panel, server, body }) => {
    validate(body, { signal: `required|in:${POWER_SIGNALS.join()}` });
    const at = panel.world.clock.now() + panel.world.asyncMs;
    panel.agenda.at(at, () => deliver(server, "power", String(body.signal), at));
  },
  "POST ~/command": ({ panel, server, body }) => {
    validate(body, { command: "required|string" });
    if (deliver(server, "command", String(body.command), panel.world.clock.now())) return;
    if (isUpstream(panel)) fail(502, "HttpException", "Server must be online in order to send commands.");
    fail(400, "ServerOfflineException", "Server is offline.");
  },
  ...vendorOnly({
    "POST ~/settings/subdomain": ({ server, body }) => {
      validate(body, { domain: "string|max:63|regex:/^[A-Za-z0-9-]+$/" });
      server.subdomain = typeof body.domain === "string" ? body.domain : null;
    },
    "POST ~/settings/timezone": ({ server, body }) => {
      validate(body, { timezone: `required|in:${TIME_ZONES.join()}` });
      server.timezone = String(body.timezone);
    },
  }),
};
