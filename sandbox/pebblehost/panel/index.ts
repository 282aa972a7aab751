import { Agenda } from "../../core/agenda";
import { Endpoint } from "../../core/endpoint";
import { insert, sequence } from "../../core/records";
import type { Reply, Request, World } from "../../core/simulator";
import { randomText } from "../../core/text";
import { chooseDialect, type VendorSandbox } from "../../core/vendor";
import { OWNER_EMAIL } from "../signed-form";
import type { Panel } from "./call";
import { type PebblehostDialect, pebblehostDialects } from "./dialects";
import { describe, dispatch } from "./dispatch";
import { runSchedules } from "./scheduler";
import type { Account, GameServer, PebblehostState } from "./state";
import { newServer } from "./stock";

export { type PebblehostDialect, pebblehostDialects };
export type * from "./state";

export interface PebblehostSandbox extends VendorSandbox {
  state: PebblehostState;
  /** The server `1a2b3c4d`. */
  server: GameServer;
  readonly dialect: PebblehostDialect;
  /** Runs the schedules that are due. Every request does this first. */
  settle(): void;
  /** Another server of the first account. */
  addServer(identifier?: string): GameServer;
  /** A valid token that cannot see the first account's servers, and a server of its own. */
  addAccount(): { token: string; server: GameServer };
}

const TOKEN = `ptlc_${"sandbox".padEnd(43, "0")}`;

export async function startPebblehost(world: World, dialect?: Partial<PebblehostDialect>): Promise<PebblehostSandbox> {
  const owner = { id: 1, email: OWNER_EMAIL };
  const state: PebblehostState = {
    servers: new Map(),
    tokens: new Map([[TOKEN, owner]]),
    registered: new Set([owner.email, "friend@example.com"]),
  };
  const panel: Panel = {
    world,
    state,
    dialect: chooseDialect(pebblehostDialects, dialect),
    agenda: new Agenda(world.clock),
    nextId: sequence(101),
    throttles: new Map(),
    signedUrls: new Map(),
  };
  const nextInternalId = sequence(654_321);
  let settledUntil = world.clock.now();

  function addServer(account: Account, identifier = randomText(8, "0123456789abcdef")): GameServer {
    return insert(state.servers, newServer(identifier, nextInternalId(), account, panel.nextId(), world.clock.now()));
  }

  function settle(): void {
    const now = world.clock.now();
    runSchedules(panel, settledUntil, now);
    settledUntil = now;
  }

  function handle(request: Request): Reply | Promise<Reply> {
    settle();
    return dispatch(panel, request);
  }

  const endpoint = await Endpoint.start({ describe, handle }, world.clock);
  return {
    env: { PEBBLEHOST_TOKEN: TOKEN, PEBBLEHOST_BASE_URL: endpoint.url },
    endpoint,
    state,
    server: addServer(owner, "1a2b3c4d"),
    dialect: panel.dialect,
    settle,
    close: () => endpoint.close(),
    addServer: (identifier) => addServer(owner, identifier),
    addAccount() {
      const [id, token] = [panel.nextId(), `ptlc_${randomText(43)}`];
      const account = { id, email: `owner${id}@example.com` };
      state.tokens.set(token, account);
      state.registered.add(account.email);
      return { token, server: addServer(account) };
    },
  };
}
