import { randomUUID } from "node:crypto";
import { insert, where } from "../../core/records";
import { json } from "../../core/simulator";
import { type Call, childOf, fail, type Item, listOf, type Routes, timestamp } from "./call";
import type { Subuser } from "./state";
import { throttleCreate } from "./throttle";
import { validate } from "./validation";

const CRUD = ["create", "read", "update", "delete"];
export const PERMISSION_GROUPS = {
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
const PERMISSIONS = Object.entries(PERMISSION_GROUPS).flatMap(([group, names]) =>
  names.map((name) => `${group}.${name}`),
);

function subuserOf(call: Call): Subuser {
  return childOf(call, (server) => server.subusers);
}

/** Unknown names are dropped without a word, and the implied ones added. */
function parsePermissions({ panel, body }: Call): Pick<Subuser, "permissions" | "permissionsAsObject"> {
  validate(body, { permissions: "required|array" });
  const known = Object.values(body.permissions as object)
    .map(String)
    .filter((name) => PERMISSIONS.includes(name));
  const implied = ["websocket.connect", ...(panel.dialect.impliedPermissions === "connect" ? [] : ["websocket.logs"])];
  return { permissions: [...new Set([...known, ...implied])], permissionsAsObject: new Set(known).size < known.length };
}

function subuserItem({ id, email, permissions, permissionsAsObject, createdAt }: Subuser): Item {
  const attributes = {
    uuid: id,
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
  "GET ~/users": ({ server }) => json(listOf(where(server.subusers).map(subuserItem))),
  "GET ~/users/{id}": (call) => json(subuserItem(subuserOf(call))),
  "POST ~/users": (call) => {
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
    if (panel.dialect.unregisteredSubuser === "refused" && !panel.state.registered.has(email)) {
      fail(400, "DisplayException", "No account is registered with that email address.");
    }
    panel.state.registered.add(email);
    const createdAt = panel.world.clock.now();
    return json(
      subuserItem(insert(server.subusers, { id: randomUUID(), email, createdAt, ...parsePermissions(call) })),
    );
  },
  "POST ~/users/{id}": (call) => json(subuserItem(Object.assign(subuserOf(call), parsePermissions(call)))),
  "DELETE ~/users/{id}": (call) => {
    call.server.subusers.delete(subuserOf(call).id);
  },
};
