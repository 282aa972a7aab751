import { own, where } from "../../core/records";
import { Refusal, refuse } from "../../core/refusal";
import { formOf, htmlError, redirect, type Reply, type Request } from "../../core/simulator";
import { escapeHtml, isObject, mapScalars, phpJson } from "../../core/text";
import { cloudflareReply } from "../cloudflare";
import { isSignedWith } from "../signed-form";
import { DetailedRefusal, type Panel } from "./call";
import { databaseMethods } from "./databases";
import type { MulticraftDialect } from "./dialects";
import { inGerman } from "./german";
import { recordMethods } from "./records";
import { backupMethods, serverMethods } from "./servers";
import type { User } from "./state";
import { userMethods, vendorMethods } from "./users";

const LOCK_OUT_MS = 300_000;
const sharedMethods = { ...recordMethods, ...databaseMethods, ...serverMethods, ...userMethods };
const METHODS = { stock: { ...sharedMethods, ...backupMethods }, pebblehost: { ...sharedMethods, ...vendorMethods } };

const GONE: Record<MulticraftDialect["apiPhp"], Reply | undefined> = {
  answers: undefined,
  html: htmlError(200, "PebbleHost Panel"),
  redirect: redirect("/auth/login"),
  notFound: htmlError(404, "Not Found"),
  methodNotAllowed: htmlError(405, "Method Not Allowed"),
};

export function describe(request: Request): { action: string; write: boolean } {
  const action = formOf(request).get("_MulticraftAPIMethod") ?? "";
  return { action, write: !/^(get|list|find)/.test(action) };
}

function identify({ state, dialect }: Panel, form: URLSearchParams, method: string): User {
  const name = form.get("_MulticraftAPIUser") || refuse("No API user supplied.");
  const user =
    where(state.users, (user) => user.name === name || (dialect.login !== "name" && user.email === name))[0] ??
    refuse(`Invalid API user: ${name}`);
  const key = method === "getOwnApiKey" ? "password" : (user.apiKey ?? refuse(`No API key for user: ${name}`));
  if (form.get("_MulticraftAPIKey")?.length === 32) refuse("Legacy API support disabled.");
  return isSignedWith(key, form, "_MulticraftAPIKey") ? user : refuse(`Incorrect API key from user: ${name}`);
}

function authenticate(panel: Panel, form: URLSearchParams, method: string): User {
  const { failedLogins } = panel.state;
  const now = panel.world.clock.now();
  if (now - failedLogins.at > LOCK_OUT_MS) failedLogins.count = 0;
  if (failedLogins.count >= 4) refuse("API login temporarily blocked.");
  try {
    return identify(panel, form, method);
  } catch (error) {
    Object.assign(failedLogins, { count: failedLogins.count + 1, at: now });
    throw error;
  }
}

function perform(panel: Panel, request: Request): object | void {
  if (request.method !== "POST") refuse("Invalid API request");
  if (panel.state.api) refuse(panel.state.api === "off" ? "API not enabled." : "API access denied");
  const form = formOf(request);
  const name = form.get("_MulticraftAPIMethod") ?? "";
  const method = own(METHODS[panel.dialect.panel], name) ?? refuse(`No such API function: "${name}"`);
  return method({ panel, form, user: authenticate(panel, form, name) });
}

function reword(message: string): string {
  return message
    .replace(/^Incorrect API key.*/, "Invalid API key.")
    .replace(/^(\w+) not found$/, "The requested $1 does not exist.")
    .replace(/^No database found.*/, "This server has no such database.");
}

function envelope({ dialect }: Panel, status: number, errors: unknown[] | undefined, data: object): Reply {
  const encode = (value: unknown): unknown => {
    if (typeof value === "string") return escapeHtml(value);
    return typeof value === "number" && dialect.numbers === "strings" ? String(value) : value;
  };
  // Scalars directly under `data` are strings, whatever the database driver gives.
  const flat = isObject(data)
    ? Object.fromEntries(
        Object.entries(data).map(([key, value]) => [key, typeof value === "number" ? String(value) : value]),
      )
    : data;
  const body = phpJson(mapScalars({ success: !errors, errors: errors ?? [], data: flat }, encode));
  return { status, headers: { "content-type": "text/html; charset=UTF-8" }, body };
}

export function dispatch(panel: Panel, request: Request): Reply {
  const { dialect } = panel;
  const intercepted = cloudflareReply(dialect.cloudflare, request) ?? GONE[dialect.apiPhp];
  if (intercepted) return intercepted;
  if (request.url.pathname !== "/api.php") return htmlError(404, "Not Found");
  try {
    return envelope(panel, 200, undefined, perform(panel, request) ?? []);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const message = dialect.errorWording === "stock" ? error.message : reword(error.message);
    const errors = error instanceof DetailedRefusal ? error.errors : [message];
    const translate = (text: unknown): unknown => (dialect.language === "german" ? inGerman(String(text)) : text);
    return envelope(
      panel,
      dialect.errorStatus,
      errors.map((item) => mapScalars(item, translate)),
      [],
    );
  }
}
