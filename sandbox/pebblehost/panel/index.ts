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
import { bytesOf, pathOf, putFile } from "./disk";
import { answerAtNode, describeAtNode } from "./node";
import { powerState } from "./power";
import { runSchedules } from "./scheduler";
import { Spill } from "./spill";
import type { Account, GameServer, PebblehostState, PowerState } from "./state";
import { newServer } from "./stock";

export { type PebblehostDialect, pebblehostDialects };
export type * from "./state";

export interface PebblehostSandbox extends VendorSandbox {
  state: PebblehostState;
  /** The server `1a2b3c4d`. */
  server: GameServer;
  readonly dialect: PebblehostDialect;
  /** Where upload and download addresses lead. It has its own calls and faults, and the panel's latency and speed. */
  node: Endpoint;
  /** Runs the schedules, starts and stops that are due. Every request does this first. */
  settle(): void;
  /** The true state, whatever the panel has cached. Here and below, the server is `1a2b3c4d` unless given. */
  powerState(server?: GameServer): PowerState;
  readFile(path: string, server?: GameServer): Buffer | undefined;
  /** Writes as a plugin or the owner would, past the API. */
  writeFile(path: string, content: string | Buffer, server?: GameServer): void;
  /** Another server of the first account. */
  addServer(identifier?: string): GameServer;
  /** A valid token that cannot see the first account's servers, and a server of its own. */
  addAccount(): { token: string; server: GameServer };
}

export async function startPebblehost(world: World, dialect?: Partial<PebblehostDialect>): Promise<PebblehostSandbox> {
  const ownerToken = `${dialect?.pelican ? "pacc" : "ptlc"}_${"sandbox".padEnd(43, "0")}`;
  const owner = { id: 1, email: OWNER_EMAIL };
  const state: PebblehostState = {
    servers: new Map(),
    tokens: new Map([[ownerToken, owner]]),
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
    nodeUrl: "",
    spill: new Spill(),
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
  const node: Endpoint = await Endpoint.start(
    {
      describe(request) {
        // A request is described before it travels, so it meets the link as the test last set it.
        node.latencyMs = endpoint.latencyMs;
        node.uploadBitsPerSecond = endpoint.uploadBitsPerSecond;
        return describeAtNode(request);
      },
      handle(request) {
        settle();
        return answerAtNode(panel, request);
      },
    },
    world.clock,
  );
  panel.nodeUrl = node.url;
  const first = addServer(owner, "1a2b3c4d");
  return {
    env: { PEBBLEHOST_TOKEN: ownerToken, PEBBLEHOST_BASE_URL: endpoint.url },
    endpoint,
    state,
    node,
    server: first,
    dialect: panel.dialect,
    settle,
    powerState(server = first) {
      settle();
      return powerState(server);
    },
    readFile: (path, server = first) => bytesOf(panel, server.files.get(pathOf(path))),
    writeFile: (path, content, server = first) =>
      putFile(panel, server, pathOf(path), Buffer.from(content), world.clock.now()),
    async close() {
      await Promise.all([endpoint.close(), node.close()]);
      panel.spill.clear();
    },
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
