import { Agenda } from "../core/agenda";
import { Endpoint } from "../core/endpoint";
import { own, sequence, where } from "../core/records";
import { Refusal, refuse } from "../core/refusal";
import { formOf, htmlError, type Reply, type Request, type World } from "../core/simulator";
import { mapScalars, randomText } from "../core/text";
import { chooseDialect, type VendorSandbox } from "../core/vendor";
import { actions, isWrite } from "./actions";
import { authenticate, type Credential, type KeyPair, toParams } from "./auth";
import { type BootFailure, type Call, type Cloud, type Result } from "./call";
import { type Catalog, newAccountState, stockCatalog } from "./catalog";
import { type LunanodeDialect, lunanodeDialects } from "./dialects";
import { failure, success } from "./replies";
import { type LunanodeState, withAllTables } from "./state";

export { type LunanodeDialect, lunanodeDialects };
export type * from "./state";

export interface LunanodeSandbox extends VendorSandbox, KeyPair {
  /** The first account. Call `settle` or `finish` before reading anything that takes time. */
  state: LunanodeState;
  /** Regions, plans and stock images. */
  catalog: Catalog;
  readonly dialect: LunanodeDialect;
  /** How far the vendor's idea of the time is from ours. Advancing the clock does not affect signatures. */
  skewSeconds: number;
  /** Applies the asynchronous work that is due. */
  settle(): void;
  /** Applies all asynchronous work now, except held boots. */
  finish(): void;
  /** Does what someone in the panel would: runs an action to its end, outside the call log. Throws if refused. */
  act(
    action: string,
    params?: Record<string, string | number>,
    account?: Partial<LunanodeState>,
  ): Record<string, unknown>;
  /** Everything in the account that the vendor did not put there, such as `volumes data`. */
  leftovers(account?: Partial<LunanodeState>): string[];
  addAccount(): KeyPair & { state: LunanodeState };
  /** Another key pair for the first account, random unless given. */
  addKey(pair?: KeyPair): KeyPair;
  /** By default, the key in `env`. */
  revokeKey(apiId?: string): void;
  /** VMs stay in BUILD until `releaseBoots`. */
  holdBoots(): void;
  releaseBoots(): void;
  failNextBoot(failure: BootFailure): void;
  /** The next resize is accepted and does nothing. */
  failNextResize(): void;
  /** The next new image ends as `killed`. */
  failNextImage(): void;
}

const FIRST_KEY: KeyPair = { apiId: "sandboxLunaNode1", apiKey: "sandboxKey0123456789".repeat(7).slice(0, 128) };

/** Addresses reserved for documentation first, then those reserved for benchmarks. */
function publicAddress(index: number): string {
  return index < 245 ? `203.0.113.${index + 10}` : `198.18.${Math.floor(index / 250)}.${(index % 250) + 1}`;
}

function newCloud(world: World, dialect: LunanodeDialect): Cloud {
  const [ids, addresses] = [sequence(1001), sequence(0)];
  return {
    world,
    dialect,
    agenda: new Agenda(world.clock),
    catalog: stockCatalog(),
    nextId: () => String(ids()),
    nextAddress: () => publicAddress(addresses()),
    bootFailures: [],
    imageFailures: 0,
    resizeFailures: 0,
  };
}

function run(action: string, call: Call): Result {
  return (own(actions, action) ?? refuse("invalid action"))(call);
}

function leftovers(state: Partial<LunanodeState>): string[] {
  type Item = { name?: string; hostname?: string; ip?: string; data?: string; stock?: boolean };
  return Object.entries(state).flatMap(([kind, items]: [string, unknown]) =>
    items instanceof Map && kind !== "ipv6Reverse"
      ? where<Item>(items, (item) => !item.stock).map(
          (item) => `${kind} ${item.name ?? item.hostname ?? item.ip ?? item.data}`,
        )
      : [],
  );
}

function actionOf(request: Request): string {
  return request.url.pathname.replace(/^\/api\/|\/$/g, "");
}

export async function startLunanode(world: World, dialect?: Partial<LunanodeDialect>): Promise<LunanodeSandbox> {
  const cloud = newCloud(world, chooseDialect(lunanodeDialects, dialect));
  const state = newAccountState(cloud.nextId);
  const credentials = new Map<string, Credential>();

  function addKey(account: LunanodeState, pair = { apiId: randomText(16), apiKey: randomText(128) }): KeyPair {
    credentials.set(pair.apiId, { apiKey: pair.apiKey, state: account, usedNonces: new Set() });
    return pair;
  }

  function handle(request: Request): Reply {
    if (!/^\/api\/[\w-]+\/[\w-]+\/?$/.test(request.url.pathname)) return htmlError(404, "Not Found");
    const action = actionOf(request);
    cloud.agenda.settle();
    try {
      const nowSeconds = Date.now() / 1000 + sandbox.skewSeconds;
      const caller = authenticate(`${action}/`, formOf(request), credentials, cloud.dialect, nowSeconds);
      return success(cloud.dialect, run(action, { cloud, ...caller }));
    } catch (error) {
      if (error instanceof Refusal) return failure(cloud.dialect, error.message);
      throw error;
    }
  }

  const endpoint = await Endpoint.start(
    { describe: (request) => ({ action: actionOf(request), write: isWrite(actionOf(request)) }), handle },
    world.clock,
  );
  const sandbox: LunanodeSandbox = {
    ...addKey(state, FIRST_KEY),
    env: {
      LUNANODE_API_ID: FIRST_KEY.apiId,
      LUNANODE_API_KEY: FIRST_KEY.apiKey,
      LUNANODE_BASE_URL: `${endpoint.url}/api/`,
    },
    endpoint,
    state,
    catalog: cloud.catalog,
    dialect: cloud.dialect,
    skewSeconds: 0,
    close: () => endpoint.close(),
    settle: () => cloud.agenda.settle(),
    finish: () => cloud.agenda.finish(),
    act(action, params = {}, account = state) {
      cloud.agenda.finish();
      const result = run(action, { cloud, state: withAllTables(account), params: toParams(params) });
      cloud.agenda.finish();
      return mapScalars(result ?? {}, (value) => (typeof value === "number" ? String(value) : value)) as Record<
        string,
        unknown
      >;
    },
    leftovers(account = state) {
      cloud.agenda.finish();
      return leftovers(account);
    },
    addAccount() {
      const account = newAccountState(cloud.nextId);
      return { ...addKey(account), state: account };
    },
    addKey: (pair) => addKey(state, pair),
    revokeKey: (apiId = FIRST_KEY.apiId) => void credentials.delete(apiId),
    holdBoots: () => void (cloud.heldBoots ??= []),
    releaseBoots() {
      const held = cloud.heldBoots ?? [];
      cloud.heldBoots = undefined;
      for (const finishBoot of held) finishBoot();
    },
    failNextBoot: (how) => void cloud.bootFailures.push(how),
    failNextResize: () => void (cloud.resizeFailures += 1),
    failNextImage: () => void (cloud.imageFailures += 1),
  };
  return sandbox;
}
