import { Endpoint } from "../../core/endpoint";
import { insert, sequence } from "../../core/records";
import type { Reply, Request, World } from "../../core/simulator";
import { randomText } from "../../core/text";
import { chooseDialect, type VendorSandbox } from "../../core/vendor";
import { OWNER_EMAIL } from "../signed-form";
import { addBuiltInCommands } from "./built-ins";
import { nowSeconds, type Panel } from "./call";
import { runSchedules } from "./daemon";
import { type MulticraftDialect, multicraftDialects } from "./dialects";
import { describe, dispatch } from "./dispatch";
import type { MulticraftState, Server, User } from "./state";

export { type MulticraftDialect, multicraftDialects };
export type * from "./state";

export interface MulticraftSandbox extends VendorSandbox {
  state: MulticraftState;
  /** The server `123456`. */
  server: Server;
  /** The user `654321`, who owns nothing and can be given access. */
  friend: User;
  readonly dialect: MulticraftDialect;
  /** Runs the schedules that are due. Every request does this first. */
  settle(): void;
  /** Another server of the first account. */
  addServer(): Server;
  /** As the host would, with all that the user was granted. */
  deleteUser(id: number): void;
  /** Valid credentials that cannot see the first account's servers, and a server of their own. */
  addAccount(): { user: string; key: string; server: Server };
}

const KEY = "sandbox#Multi%craft=$Key";

function addServer(panel: Panel, id: number, owner: User): Server {
  addBuiltInCommands(panel, id);
  const settings = { name: "Survival", players: 20, running: true, suspended: false };
  return insert(panel.state.servers, {
    id,
    ownerId: owner.id,
    ...settings,
    ftpAccess: new Map(),
    permissions: new Map(),
    log: [],
  });
}

export async function startMulticraft(world: World, dialect?: Partial<MulticraftDialect>): Promise<MulticraftSandbox> {
  const state: MulticraftState = {
    users: new Map(),
    servers: new Map(),
    schedules: new Map(),
    commands: new Map(),
    players: new Map(),
    databases: new Map(),
    runs: [],
    failedLogins: { count: 0, at: 0 },
  };
  const nextId = { schedules: sequence(7), commands: sequence(5001), players: sequence(301), databases: sequence(41) };
  const chosen = { ...(dialect?.panel === "stock" && { login: "name" as const }), ...dialect };
  const panel: Panel = { world, state, nextId, dialect: chooseDialect(multicraftDialects, chosen) };
  const loginOf = (user: User): string => (panel.dialect.login === "name" ? user.name : user.email);
  const [nextUserId, nextServerId] = [sequence(654_320), sequence(123_456)];
  let settledUntil = nowSeconds(panel);

  function addUser(name: string, email: string, apiKey?: string): User {
    return insert(state.users, { id: nextUserId(), name, email, password: "sandbox-password", apiKey });
  }

  function settle(): void {
    const now = nowSeconds(panel);
    runSchedules(panel, settledUntil, now);
    settledUntil = now;
  }

  function handle(request: Request): Reply {
    settle();
    return dispatch(panel, request);
  }

  const owner = addUser("owner", OWNER_EMAIL, KEY);
  const endpoint = await Endpoint.start({ describe, handle }, world.clock);
  return {
    env: {
      PEBBLEHOST_MULTICRAFT_USER: loginOf(owner),
      PEBBLEHOST_MULTICRAFT_KEY: KEY,
      PEBBLEHOST_MULTICRAFT_URL: `${endpoint.url}/api.php`,
    },
    endpoint,
    state,
    server: addServer(panel, nextServerId(), owner),
    friend: addUser("friend", "friend@example.com"),
    dialect: panel.dialect,
    settle,
    close: () => endpoint.close(),
    addServer: () => addServer(panel, nextServerId(), owner),
    deleteUser(id) {
      state.users.delete(id);
      for (const { ftpAccess, permissions } of state.servers.values()) {
        ftpAccess.delete(id);
        permissions.delete(id);
      }
    },
    addAccount() {
      const [name, key] = [`owner${state.users.size}`, randomText(20)];
      const user = addUser(name, `${name}@example.com`, key);
      return { user: loginOf(user), key, server: addServer(panel, nextServerId(), user) };
    },
  };
}
