import { createHash } from "node:crypto";
import { insert, where } from "../../core/records";
import { json } from "../../core/simulator";
import {
  type Call,
  childOf,
  crash,
  fail,
  isPelican,
  isUpstream,
  type Item,
  listOf,
  type Panel,
  type Routes,
  timestamp,
} from "./call";
import { gapAfterCheck } from "./race";
import type { Subuser } from "./state";
import { throttleCreate } from "./throttle";
import { validate } from "./validation";

const CRUD = ["create", "read", "update", "delete"];
const PERMISSION_GROUPS = {
  websocket: ["connect"],
  control: ["console", "start", "stop", "restart"],
  user: CRUD,
  schedule: CRUD,
  allocation: CRUD,
  database: [...CRUD, "view_password"],
  file: [...CRUD, "read-content", "archive", "sftp"],
  backup: ["create", "read", "delete", "download", "restore"],
  startup: ["read", "update", "docker-image"],
  settings: ["rename", "reinstall"],
  activity: ["read"],
};
const PELICAN_GROUPS = {
  ...PERMISSION_GROUPS,
  database: [...CRUD, "view-password"],
  settings: [...PERMISSION_GROUPS.settings, "description", "change-icon"],
  mount: ["read", "update"],
};

export function permissionGroups(panel: Panel): [group: string, names: string[]][] {
  return Object.entries(isPelican(panel) ? PELICAN_GROUPS : PERMISSION_GROUPS);
}

/** It is the account's, and so the same on every server. */
export function accountUuid(email: string): string {
  const hex = createHash("md5").update(email).digest("hex");
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})/, "$1-$2-4$3-8$4-");
}

export function userName(email: string): string {
  return email.replace(/@.*|[^\w.-]/g, "");
}

/** Makes the account of an address that has none. */
async function register(panel: Panel, email: string): Promise<void> {
  const { registered } = panel.state;
  if (panel.dialect.unregisteredSubuser === "refused") {
    fail(400, "DisplayException", "No account is registered with that email address.");
  }
  if (!/^[a-z0-9]|^$/.test(userName(email))) {
    const rule = `The username must start and end with alpha-numeric characters and\n${" ".repeat(16)}contain only letters, numbers, dashes, underscores, and periods.`;
    const detail = `Could not save Pterodactyl\\Models\\User[]: failed to validate data: ${JSON.stringify({ username: [rule] })}`;
    fail(500, "DataValidationException", detail);
  }
  await gapAfterCheck(panel);
  if (registered.has(email)) crash("QueryException");
  registered.add(email);
}

function subuserOf(call: Call): Subuser {
  return childOf(call, (server) => server.subusers);
}

/** Unknown names are dropped without a word, and the implied ones added. */
function parsePermissions({ panel, body }: Call): Pick<Subuser, "permissions" | "permissionsAsObject"> {
  validate(body, { permissions: "required|array" });
  const all = permissionGroups(panel).flatMap(([group, names]) => names.map((name) => `${group}.${name}`));
  const known = Object.values(body.permissions as object)
    .map(String)
    .filter((name) => all.includes(name));
  const implied = ["websocket.connect", ...(panel.dialect.impliedPermissions === "connect" ? [] : ["websocket.logs"])];
  return { permissions: [...new Set([...known, ...implied])], permissionsAsObject: new Set(known).size < known.length };
}

function subuserItem({ panel }: Call, { id, email, permissions, permissionsAsObject, createdAt }: Subuser): Item {
  const attributes = {
    uuid: id,
    ...(isUpstream(panel) && { username: userName(email) }),
    email,
    image: `https://avatars.pebblehost.invalid/${id}`,
    "2fa_enabled": false,
    created_at: timestamp(createdAt),
    permissions: permissionsAsObject
      ? Object.fromEntries(permissions.map((name, index) => [index * 2, name]))
      : permissions,
  };
  return { object: "server_subuser", attributes };
}

export const subuserRoutes: Routes = {
  "GET ~/users": (call) => json(listOf(where(call.server.subusers).map((subuser) => subuserItem(call, subuser)))),
  "GET ~/users/{id}": (call) => json(subuserItem(call, subuserOf(call))),
  "POST ~/users": async (call) => {
    const { panel, server, account, body } = call;
    throttleCreate(call, "subuser", 10, 15);
    validate(body, { email: "required|email|max:191", permissions: "required|array" });
    const email = String(body.email).toLowerCase();
    if (email === account.email) {
      fail(400, "UserIsServerOwnerException", "You cannot add the server owner as a subuser for this server.");
    }
    if (where(server.subusers, (other) => other.email === email).length > 0) {
      const detail = "A user with that email address is already assigned as a subuser for this server.";
      fail(400, "ServerSubuserExistsException", detail);
    }
    if (!panel.state.registered.has(email)) await register(panel, email);
    const createdAt = panel.world.clock.now();
    return json(
      subuserItem(
        call,
        insert(server.subusers, { id: accountUuid(email), email, createdAt, ...parsePermissions(call) }),
      ),
    );
  },
  "POST ~/users/{id}": (call) => json(subuserItem(call, Object.assign(subuserOf(call), parsePermissions(call)))),
  "DELETE ~/users/{id}": (call) => {
    call.server.subusers.delete(subuserOf(call).id);
  },
};
