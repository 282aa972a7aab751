import { Endpoint } from "../../core/endpoint";
import { insert, own, sequence } from "../../core/records";
import { Refusal, refuse } from "../../core/refusal";
import { formOf, htmlError, json, type Reply, type Request, type World } from "../../core/simulator";
import { escapeHtml, mapScalars, randomText } from "../../core/text";
import { chooseDialect, type VendorSandbox } from "../../core/vendor";
import { cloudflareReply } from "../cloudflare";
import { isSignedWith, OWNER_EMAIL } from "../signed-form";
import { type DedicatedDialect, dedicatedDialects } from "./dialects";
import { methods } from "./methods";
import type { DedicatedServer, DedicatedState } from "./state";

export { type DedicatedDialect, dedicatedDialects };
export type * from "./state";

export interface DedicatedSandbox extends VendorSandbox {
  state: DedicatedState;
  /** The server `123456`, with the addresses 192.0.2.10, 192.0.2.11 and 2001:db8:d:1::2. */
  server: DedicatedServer;
  readonly dialect: DedicatedDialect;
  /** Another server of the first account. */
  addServer(): DedicatedServer;
  /** Valid credentials that cannot see the first account's servers, and a server of their own. */
  addAccount(): { user: string; key: string; server: DedicatedServer };
}

const KEY = "sandboxDedicatedKey0123456789abc";
const SYSTEMS = ["Debian 11", "Debian 12", "Ubuntu 22.04", "Ubuntu 24.04", "AlmaLinux 9", "Windows Server 2022"];

function describe(request: Request): { action: string; write: boolean } {
  const action = formOf(request).get("_PebbleHostAPIMethod") ?? "";
  return { action, write: !action.startsWith("get") };
}

function perform(world: World, dialect: DedicatedDialect, state: DedicatedState, form: URLSearchParams): object {
  const user = form.get("_PebbleHostAPIUser") ?? "";
  const key = state.keys.get(user) ?? refuse("Invalid API user");
  const spell = dialect.signedValues === "raw" ? String : encodeURIComponent;
  if (!isSignedWith(key, form, "_PebbleHostAPIKey", spell)) refuse("Invalid API key");
  const method = own(methods, form.get("_PebbleHostAPIMethod") ?? "") ?? refuse("Invalid API method");
  return method({ world, dialect, state, user, form });
}

function encode(dialect: DedicatedDialect, body: object, status: number): Reply {
  const spell = (value: unknown): unknown => {
    if (typeof value === "number" && dialect.numbers === "strings") return String(value);
    return typeof value === "string" && dialect.text === "escaped" ? escapeHtml(value) : value;
  };
  return json(mapScalars(body, spell), status);
}

function failure(dialect: DedicatedDialect, message: string): Reply {
  const reworded = message
    .replace(/^Invalid API (key|user)$/, "Authentication failed")
    .replace(/(.*) not found/, "Unknown $1");
  const text = dialect.errorWording === "usual" ? message : reworded;
  const { errorKey, errorStatus } = dialect;
  return encode(dialect, { success: false, [errorKey]: errorKey === "errors" ? [text] : text }, errorStatus);
}

export async function startDedicated(world: World, chosen?: Partial<DedicatedDialect>): Promise<DedicatedSandbox> {
  const dialect = chooseDialect(dedicatedDialects, chosen);
  const state: DedicatedState = {
    keys: new Map([[OWNER_EMAIL, KEY]]),
    servers: new Map(),
    systems: new Map(SYSTEMS.map((name, index) => [index + 1, name])),
  };
  const nextNumber = sequence(1);

  function addServer(owner: string): DedicatedServer {
    const number = nextNumber();
    const ips = [`192.0.2.${8 + number * 2}`, `192.0.2.${9 + number * 2}`, `2001:db8:d:${number}::2`];
    return insert(state.servers, {
      id: 123_455 + number,
      owner,
      name: `LON${String(number).padStart(4, "0")}`,
      nickname: "",
      notes: "",
      monitoring: true,
      privateVlan: false,
      suspended: false,
      addresses: ips.map((ip) => ({ ip, rdns: null })),
      reloads: [],
    });
  }

  function handle(request: Request): Reply {
    const blocked = cloudflareReply(dialect.cloudflare, request);
    if (blocked) return blocked;
    if (request.url.pathname !== "/api.php") return htmlError(404, "Not Found");
    try {
      return encode(dialect, { success: true, data: perform(world, dialect, state, formOf(request)) }, 200);
    } catch (error) {
      if (error instanceof Refusal) return failure(dialect, error.message);
      throw error;
    }
  }

  const endpoint = await Endpoint.start({ describe, handle }, world.clock);
  return {
    env: {
      PEBBLEHOST_DEDICATED_USER: OWNER_EMAIL,
      PEBBLEHOST_DEDICATED_KEY: KEY,
      PEBBLEHOST_DEDICATED_URL: `${endpoint.url}/api.php`,
    },
    endpoint,
    state,
    server: addServer(OWNER_EMAIL),
    dialect,
    close: () => endpoint.close(),
    addServer: () => addServer(OWNER_EMAIL),
    addAccount() {
      const [user, key] = [`owner${state.keys.size}@example.com`, randomText(32)];
      state.keys.set(user, key);
      return { user, key, server: addServer(user) };
    },
  };
}
