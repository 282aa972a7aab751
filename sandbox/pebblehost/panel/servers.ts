import { where } from "../../core/records";
import { json } from "../../core/simulator";
import { backupLimit } from "./backups";
import {
  type AccountCall,
  conflictOf,
  flavourOf,
  isPelican,
  isUpstream,
  type Item,
  listOf,
  onlyIf,
  type Routes,
  vendorOnly,
} from "./call";
import { allocationItem } from "./network";
import { pageOf } from "./paging";
import type { GameServer } from "./state";
import { SERVER_IP } from "./stock";
import { accountUuid, permissionGroups, userName } from "./subusers";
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
  const { subdomain } = server;
  const conflict = conflictOf(server);
  const statuses: Record<string, string> = {
    suspended: "suspended",
    installing: server.installFailed ? "install_failed" : "installing",
    restoring: "restoring_backup",
  };
  const common = {
    server_owner: true,
    identifier: server.id,
    internal_id: server.internalId,
    uuid: server.uuid,
    name: server.name,
    ...(!(isPelican(panel) && server.descriptionsOff) && { description: server.description }),
    is_node_under_maintenance: conflict === "maintenance",
    sftp_details: { ip: SERVER_IP, port: isUpstream(panel) ? 2022 : 2222 },
    limits: {
      memory: 4096,
      swap: 0,
      disk: server.diskMb,
      io: 500,
      cpu: 0,
      threads: null,
      ...(isUpstream(panel) ? { oom_disabled: true } : { oom_killer: false }),
    },
    invocation: STARTUP_COMMAND,
    docker_image: "java:21",
    egg_features: ["eula"],
    feature_limits: { ...server.limits, backups: backupLimit(server), ...(!isUpstream(panel) && { subservers: 0 }) },
    status: statuses[conflict ?? ""] ?? null,
    is_transferring: conflict === "transferring",
    relationships: {
      allocations: listOf(where(server.allocations).map(allocationItem)),
      variables: listOf(variableItems(panel, server)),
    },
  };
  const upstream = {
    node: "na01",
    is_suspended: conflict === "suspended",
    is_installing: conflict === "installing",
  };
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
  "GET /api/client/account": ({ panel, account: { id, email } }) => {
    const username = userName(email);
    const identity = {
      pebblehost: { id },
      pterodactyl: { id, username, first_name: username, last_name: "x" },
      pelican: { uuid: accountUuid(email), username },
    }[flavourOf(panel)];
    return json({ object: "user", attributes: { ...identity, email, admin: false, language: "en" } });
  },
  "GET /api/client/permissions": ({ panel }) => {
    const groups = permissionGroups(panel).map(([group, names]) => [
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
    return json(
      pageOf(
        call,
        servers.map((server) => serverItem(call, server)),
        50,
        100,
      ),
    );
  },
};

export const serverRoutes: Routes = {
  "GET ~": (call) => {
    const meta = { is_server_owner: true, user_permissions: ["*"] };
    return json({ ...serverItem(call, call.server), ...(isUpstream(call.panel) && { meta }) });
  },
  "POST ~/settings/rename": ({ panel, server, body }) => {
    validate(body, { name: "required|string|max:191", description: "string" });
    server.name = String(body.name);
    if (body.description !== undefined && !isPelican(panel)) server.description = String(body.description ?? "");
  },
  ...onlyIf(isPelican, {
    "POST ~/settings/description": ({ server, body }) => {
      validate(body, { description: "string" });
      if (server.descriptionsOff) return json([], 403);
      server.description = String(body.description ?? "");
      return { status: 204 };
    },
  }),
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
