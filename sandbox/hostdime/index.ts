import { Agenda } from "../core/agenda";
import { Endpoint } from "../core/endpoint";
import { tooManyRequests } from "../core/faults";
import { RateWindow } from "../core/rate-window";
import { own } from "../core/records";
import { Refusal, refuse } from "../core/refusal";
import { formOf, htmlError, json, type Reply, type Request, type World } from "../core/simulator";
import { chooseDialect, type VendorSandbox } from "../core/vendor";
import { authenticate, parametersOf } from "./auth";
import { type HostdimeDialect, hostdimeDialects } from "./dialects";
import { type Call, methods } from "./methods";
import { type HostdimeState, type Machine, stockMachine } from "./state";

export { type HostdimeDialect, hostdimeDialects };
export type { HostdimeState, Machine };

export interface HostdimeSandbox extends VendorSandbox {
  state: HostdimeState;
  /** `S37`, with the addresses 203.0.113.10, 203.0.113.11 and 2001:db8:37::2. */
  server: Machine;
  /** `V12`, with the addresses 203.0.113.20 and 2001:db8:12::2. */
  vps: Machine;
  readonly dialect: HostdimeDialect;
  /** How far the vendor's idea of the time is from ours. Advancing the clock does not affect hashes. */
  skewSeconds: number;
  /** Applies the delayed writes that are due. */
  settle(): void;
}

const [PUBLIC_KEY, PRIVATE_KEY] = ["sandboxPublicKey", "sandboxPrivateKey0123456789"];
const REQUESTS_PER_MINUTE = 30;

function methodOf(request: Request): string | undefined {
  return /^\/v1\/([\w/]+)\.json$/.exec(request.url.pathname)?.[1]?.replaceAll("/", ".");
}

function describe(request: Request): { action: string; write: boolean } {
  const action = methodOf(request) ?? request.url.pathname;
  return { action, write: !/\.(list|get|echo|bandwidth|graphs)$/.test(action) };
}

function success(dialect: HostdimeDialect, result: unknown): Reply {
  const written = { true: true, null: null, text: "OK", object: { success: true } }[dialect.writeResponse];
  return json({
    ...(dialect.errorOnSuccess === "null" && { error: null }),
    response: result === undefined ? written : result,
    ...(dialect.extraKeys && { page: 1, execution_time: 0.01 }),
  });
}

/** No real code or wording is known. One code serves every error, so that nothing can come to depend on it. */
function failure(dialect: HostdimeDialect, message: string, status: number): Reply {
  const code = { number: 1000, string: "ERROR", absent: undefined }[dialect.errorCode];
  return json({ error: { code, message }, response: null }, status);
}

export async function startHostdime(world: World, chosen?: Partial<HostdimeDialect>): Promise<HostdimeSandbox> {
  const dialect = chooseDialect(hostdimeDialects, chosen);
  const server = stockMachine("server", "S37", "server37.example.com", [
    "203.0.113.10",
    "203.0.113.11",
    "2001:db8:37::2",
  ]);
  const vps = stockMachine("vps", "V12", "vps12.example.com", ["203.0.113.20", "2001:db8:12::2"]);
  const state: HostdimeState = {
    keys: new Map([[PUBLIC_KEY, PRIVATE_KEY]]),
    machines: new Map([server, vps].map((machine) => [machine.cuid, machine])),
    forwardRecords: new Map(),
  };
  const [agenda, recent, usedUniques] = [new Agenda(world.clock), new RateWindow(60_000), new Set<string>()];
  const apply: Call["apply"] = (when, work) => (when === "later" ? agenda.after(world.asyncMs, work) : work());

  function perform(name: string, form: URLSearchParams): unknown {
    // An echo needs no key, so it proves nothing about one.
    if (name !== "utility.echo") {
      authenticate(name, form, { keys: state.keys, usedUniques }, dialect, Date.now() / 1000 + sandbox.skewSeconds);
    }
    const method = own(methods, name) ?? refuse("Unknown method");
    return method({ dialect, state, apply, params: Object.fromEntries(parametersOf(form)) });
  }

  function handle(request: Request): Reply {
    const name = methodOf(request);
    if (!name) return htmlError(404, "Not Found");
    if (request.method !== "POST") return htmlError(405, "Method Not Allowed");
    const waitSeconds = dialect.rateLimit === "none" ? 0 : recent.admit(world.clock.now(), REQUESTS_PER_MINUTE);
    if (waitSeconds > 0) {
      return dialect.rateLimit === "http429"
        ? tooManyRequests(waitSeconds)
        : failure(dialect, "Too many requests", 200);
    }
    agenda.settle();
    try {
      return success(dialect, perform(name, formOf(request)));
    } catch (error) {
      if (error instanceof Refusal) return failure(dialect, error.message, dialect.errorStatus);
      throw error;
    }
  }

  const endpoint = await Endpoint.start({ describe, handle }, world.clock);
  const sandbox: HostdimeSandbox = {
    env: {
      HOSTDIME_PUBLIC_KEY: PUBLIC_KEY,
      HOSTDIME_PRIVATE_KEY: PRIVATE_KEY,
      HOSTDIME_BASE_URL: `${endpoint.url}/v1`,
    },
    endpoint,
    state,
    server,
    vps,
    dialect,
    skewSeconds: 0,
    settle: () => agenda.settle(),
    close: () => endpoint.close(),
  };
  return sandbox;
}
