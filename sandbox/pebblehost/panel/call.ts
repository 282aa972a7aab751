import type { Agenda } from "../../core/agenda";
import type { RateWindow } from "../../core/rate-window";
import { where } from "../../core/records";
import { EarlyReply, json, type Reply, type Request, type World } from "../../core/simulator";
import type { PebblehostDialect } from "./dialects";
import type { Spill } from "./spill";
import type { Account, Conflict, GameServer, PebblehostState } from "./state";

export interface Panel {
  world: World;
  dialect: PebblehostDialect;
  state: PebblehostState;
  agenda: Agenda;
  nextId(): number;
  throttles: Map<string, RateWindow>;
  /** What each unused download or upload URL does, by its token. */
  signedUrls: Map<string, { route: string; expiresAt: number; use: (request: Request) => Reply }>;
  nodeUrl: string;
  spill: Spill;
}

export interface AccountCall {
  panel: Panel;
  account: Account;
  request: Request;
  query: URLSearchParams;
  /** After the framework's clean-up: strings are trimmed, and empty ones are null. */
  body: Record<string, unknown>;
  /** The `{placeholders}` of the route. */
  params: Record<string, string>;
}

export interface Call extends AccountCall {
  server: GameServer;
}

/** A handler that returns nothing answers 204. */
export type Routes<Context = Call> = Record<string, (call: Context) => Reply | void | Promise<Reply>>;

export interface Item {
  object: string;
  attributes: Record<string, unknown> | null;
}

export type Flavour = PebblehostDialect["panel"] | "pelican";

export function flavourOf({ dialect }: Panel): Flavour {
  return dialect.pelican ? "pelican" : dialect.panel;
}

export function isUpstream(panel: Panel): boolean {
  return flavourOf(panel) !== "pebblehost";
}

export function isPelican(panel: Panel): boolean {
  return panel.dialect.pelican;
}

export function conflictOf({ conflict, installFailed }: GameServer): Conflict | undefined {
  return conflict ?? (installFailed ? "installing" : undefined);
}

export function listOf(data: Item[]): { object: "list"; data: Item[] } {
  return { object: "list", data };
}

export function timestamp(time: number): string {
  return new Date(time).toISOString().replace(/\.\d+Z/, "+00:00");
}

export function errorReply(status: number, code: string, detail: string): Reply {
  return json({ errors: [{ code, status: String(status), detail }] }, status);
}

export function fail(status: number, code: string, detail: string): never {
  throw new EarlyReply(errorReply(status, code, detail));
}

export function notFound(detail = "The requested resource could not be found on the server."): never {
  return fail(404, "NotFoundHttpException", detail);
}

export function noSuchRoute({ url }: Request): never {
  return notFound(`The route ${url.pathname.slice(1)} could not be found.`);
}

/** Only the code tells one cause from another. */
export function crash(code = "ErrorException"): never {
  return fail(500, code, "An unexpected error was encountered while processing this request, please try again.");
}

/** The child of the server that the route's `{id}` names. */
export function childOf<Child extends { id: string | number }>(
  { panel, server, params }: Call,
  children: (server: GameServer) => Map<unknown, Child>,
): Child {
  const find = (parent: GameServer): Child | undefined =>
    where(children(parent), ({ id }) => String(id) === params.id)[0];
  const child = find(server);
  if (child) return child;
  const isAnothers = !isUpstream(panel) && where(panel.state.servers).some(find);
  return notFound(isAnothers ? "The requested resource was not found for this server." : undefined);
}

/** Routes that only some panels have. */
export function onlyIf(has: (panel: Panel) => boolean, routes: Routes): Routes {
  return Object.fromEntries(
    Object.entries(routes).map(([route, handler]) => [
      route,
      (call) => (has(call.panel) ? handler(call) : noSuchRoute(call.request)),
    ]),
  );
}

export function vendorOnly(routes: Routes): Routes {
  return onlyIf((panel) => !isUpstream(panel), routes);
}

export function upstreamOnly(routes: Routes): Routes {
  return onlyIf(isUpstream, routes);
}
