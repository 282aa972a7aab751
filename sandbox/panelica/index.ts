import { Endpoint } from "../core/endpoint";
import { RateWindow } from "../core/rate-window";
import { where } from "../core/records";
import { router } from "../core/router";
import { catchEarlyReply, json, type Reply, type Request, type World } from "../core/simulator";
import { isObject, parseJson, randomText } from "../core/text";
import { chooseDialect, type VendorSandbox } from "../core/vendor";
import { accountRoutes } from "./accounts";
import { add, type Call } from "./call";
import { cronJobRoutes } from "./cron-jobs";
import { databaseRoutes } from "./databases";
import { type PanelicaDialect, panelicaDialects } from "./dialects";
import { dnsRoutes } from "./dns";
import { domainRoutes } from "./domains";
import { extraRoutes } from "./extras";
import { ftpRoutes } from "./ftp";
import { type ApiKey, authenticate, checkScope, rateLimited, splitTarget } from "./gate";
import { mailRoutes } from "./mail";
import { planRoutes } from "./plans";
import { badRequest, NO_SUCH_ROUTE, noData, one } from "./replies";
import { securityRoutes } from "./security";
import type { PanelicaState, Row } from "./state";
import { webRoutes } from "./web";

export { type PanelicaDialect, panelicaDialects };
export type * from "./state";

export interface PanelicaSandbox extends VendorSandbox {
  state: PanelicaState;
  readonly dialect: PanelicaDialect;
  /** For each key, in a minute of the clock. 60 by default, and `Infinity` lifts it. */
  requestsPerMinute: number;
  /** How many requests the limit has refused. */
  throttled: number;
  /** Rows in a list under the dialect `cutShort`. */
  listCap: number;
  /** How far the panel's idea of the time is from ours. Advancing the clock does not affect signatures. */
  skewSeconds: number;
  /** Another key, which by default has every scope and a random secret. */
  addKey(options?: { scopes?: string[]; apiSecret?: string }): { apiKey: string; apiSecret: string };
  /** By default, the key in `env`. */
  revokeKey(apiKey?: string): void;
  /** Everything that the panel did not put there itself, such as `domains <id>`. */
  leftovers(): string[];
}

const [API_KEY, API_SECRET] = ["pk_live_sandbox0123456789", "sk_live_sandboxSecret0123456789"];
const routes = {
  ...accountRoutes,
  ...planRoutes,
  ...domainRoutes,
  ...dnsRoutes,
  ...webRoutes,
  ...mailRoutes,
  ...ftpRoutes,
  ...cronJobRoutes,
  ...databaseRoutes,
  ...securityRoutes,
  ...extraRoutes,
};
const findRoute = router(routes);

function describe(request: Request): { action: string; write: boolean } {
  const [method, { path }] = [request.method, splitTarget(request)];
  return { action: findRoute(method, path)?.route ?? `${method} ${path}`, write: method !== "GET" };
}

function newState(): PanelicaState {
  const state: PanelicaState = {
    accounts: new Map(),
    plans: new Map(),
    domains: new Map(),
    records: new Map(),
    subdomains: new Map(),
    redirects: new Map(),
    mailboxes: new Map(),
    forwarders: new Map(),
    ftpAccounts: new Map(),
    cronJobs: new Map(),
    databases: new Map(),
    databaseUsers: new Map(),
    mailingLists: new Map(),
    sshUsers: new Map(),
    wordpressSites: new Map(),
  };
  const login = { username: "root", email: "root@panel.invalid", password: randomText(16), full_name: "" };
  add(state.accounts, { ...login, role: "ROOT", status: "active", plan_id: null, stock: true });
  return state;
}

function answer(world: World, { dialect, state, listCap }: PanelicaSandbox, key: ApiKey, request: Request): Reply {
  const { path } = splitTarget(request);
  if (request.method === "GET" && path === "/v1/me") {
    const key_prefix = String(request.headers["x-api-key"]).slice(0, 12);
    const me = {
      name: "sandbox",
      key_prefix,
      scopes: key.scopes,
      rate_limit_tier: "starter",
      status: "active",
      expires_at: null,
    };
    return one({ dialect }, me);
  }
  const found = findRoute(request.method, path);
  if (!found) return NO_SUCH_ROUTE;
  checkScope(key, found.handler.scope);
  const call: Call = {
    world,
    dialect,
    state,
    listCap,
    id: found.params.id ?? "",
    query: request.url.searchParams,
    body: {},
  };
  const body = request.body.length === 0 ? {} : parseJson(request.body.toString());
  if (!isObject(body)) badRequest(call, "the body is not a JSON object");
  return found.handler.handler({ ...call, body }) ?? noData(dialect);
}

export async function startPanelica(world: World, chosen?: Partial<PanelicaDialect>): Promise<PanelicaSandbox> {
  const dialect = chooseDialect(panelicaDialects, chosen);
  const state = newState();
  const keys = new Map<string, ApiKey>();

  function addKey(apiKey: string, apiSecret: string, scopes = ["*:*"]): { apiKey: string; apiSecret: string } {
    keys.set(apiKey, { secret: apiSecret, scopes, recent: new RateWindow(60_000), usedSignatures: new Set() });
    return { apiKey, apiSecret };
  }

  function handle(request: Request): Reply {
    const { path } = splitTarget(request);
    const nowSeconds = Date.now() / 1000 + sandbox.skewSeconds;
    if (path === "/health") return json({ status: "ok" });
    if (path === "/v1/api-spec") {
      const endpoints = Object.entries(routes).map(([route, { scope }]) => ({ route, scope }));
      return json({ panel_version: "sandbox", generated_at: new Date(nowSeconds * 1000).toISOString(), endpoints });
    }
    if (!path.startsWith("/v1/")) return NO_SUCH_ROUTE;
    const key = authenticate(request, keys, dialect, nowSeconds);
    const limit = sandbox.requestsPerMinute;
    const waitSeconds = limit === Infinity ? 0 : key.recent.admit(world.clock.now(), limit);
    if (waitSeconds > 0) {
      sandbox.throttled += 1;
      return rateLimited(dialect, limit, waitSeconds, nowSeconds);
    }
    const reply = catchEarlyReply(() => answer(world, sandbox, key, request));
    if (limit === Infinity || dialect.rateLimitAdvice !== "bodyAndHeaders") return reply;
    return { ...reply, headers: { ...reply.headers, "x-ratelimit-remaining-minute": String(limit - key.recent.used) } };
  }

  addKey(API_KEY, API_SECRET);
  const endpoint = await Endpoint.start(
    { describe, handle: (request) => catchEarlyReply(() => handle(request)) },
    world.clock,
  );
  const sandbox: PanelicaSandbox = {
    env: {
      PANELICA_BASE_URL: `${endpoint.url}/api/external`,
      PANELICA_API_KEY: API_KEY,
      PANELICA_API_SECRET: API_SECRET,
    },
    endpoint,
    state,
    dialect,
    requestsPerMinute: 60,
    throttled: 0,
    listCap: 20,
    skewSeconds: 0,
    close: () => endpoint.close(),
    addKey: ({ scopes, apiSecret = `sk_live_${randomText(32)}` } = {}) =>
      addKey(`pk_live_${randomText(24)}`, apiSecret, scopes),
    revokeKey: (apiKey = API_KEY) => void keys.delete(apiKey),
    leftovers: () =>
      Object.entries(state).flatMap(([kind, rows]: [string, Map<string, Row>]) =>
        where(rows, (row) => !row.stock).map((row) => `${kind} ${row.id}`),
      ),
  };
  return sandbox;
}
