import type { Agenda } from "../../core/agenda";
import type { RateWindow } from "../../core/rate-window";
import { where } from "../../core/records";
import { EarlyReply, json, type Reply, type Request, type World } from "../../core/simulator";
import type { PebblehostDialect } from "./dialects";
import type { Account, GameServer, PebblehostState } from "./state";

export interface Panel {
  world: World;
  dialect: PebblehostDialect;
  state: PebblehostState;
  agenda: Agenda;
  nextId(): number;
  throttles: Map<string, RateWindow>;
  /** What each unused download or upload URL does, by its token. */
  signedUrls: Map<string, (request: Request) => Reply | Promise<Reply>>;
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
export type Routes<Context = Call> = Record<string, (call: Context) => Reply | void>;

export interface Item {
  object: string;
  attributes: Record<string, unknown> | null;
}

export function isUpstream(panel: Panel): boolean {
  return panel.dialect.panel === "pterodactyl";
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

export function crash(): never {
  return fail(
    500,
    "ErrorException",
    "An unexpected error was encountered while processing this request, please try again.",
  );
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
  return notFound(
    where(panel.state.servers).some(find) ? "The requested resource was not found for this server." : undefined,
  );
}

/** Routes that upstream Pterodactyl lacks. */
export function vendorOnly(routes: Routes): Routes {
  return Object.fromEntries(
    Object.entries(routes).map(([route, handler]) => [
      route,
      (call) => (isUpstream(call.panel) ? notFound() : handler(call)),
    ]),
  );
}
