import { where } from "../../core/records";
import { router } from "../../core/router";
import { catchEarlyReply, htmlError, json, redirect, type Reply, type Request } from "../../core/simulator";
import { isObject, mapScalars, parseJson } from "../../core/text";
import { cloudflareReply } from "../cloudflare";
import { type AccountCall, fail, notFound, type Panel } from "./call";
import { databaseRoutes } from "./databases";
import { fileRoutes } from "./files";
import { networkRoutes } from "./network";
import { playerRoutes } from "./players";
import { scheduleRoutes } from "./schedules";
import { accountRoutes, serverRoutes } from "./servers";
import type { Conflict } from "./state";
import { subuserRoutes } from "./subusers";
import { variableRoutes } from "./variables";

const SERVER_PREFIX = /^\/api\/client\/servers\/([^/]+)/;
const CONFLICTS: Record<Conflict, string> = {
  suspended: "This server is currently suspended and the functionality requested is unavailable.",
  installing: "This server has not yet completed its installation process, please try again later.",
  restoring: "This server is currently restoring from a backup, please try again later.",
  transferring: "This server is currently being transferred to a new machine, please try again later.",
  maintenance: "The node of this server is currently under maintenance and the functionality requested is unavailable.",
};

const findAccountRoute = router(accountRoutes);
const findServerRoute = router({
  ...serverRoutes,
  ...scheduleRoutes,
  ...databaseRoutes,
  ...subuserRoutes,
  ...variableRoutes,
  ...networkRoutes,
  ...fileRoutes,
  ...playerRoutes,
});

/** The path, with `~` standing for the server's. */
function shortPath(request: Request): string {
  return request.url.pathname.replace(SERVER_PREFIX, "~");
}

export function describe(request: Request): { action: string; write: boolean } {
  const [method, path] = [request.method, shortPath(request)];
  const found = findServerRoute(method, path) ?? findAccountRoute(method, path);
  return { action: found?.route ?? `${method} ${path}`, write: method !== "GET" };
}

function parseBody({ headers, body }: Request): Record<string, unknown> {
  if (body.length === 0 || !headers["content-type"]?.includes("json")) return {};
  const parsed = parseJson(body.toString());
  if (parsed === undefined) {
    fail(400, "BadRequestHttpException", "The JSON data passed in the request appears to be malformed: Syntax error");
  }
  const cleaned = mapScalars(parsed, (value) => (typeof value === "string" ? value.trim() || null : value));
  return isObject(cleaned) ? cleaned : {};
}

function route(panel: Panel, request: Request): Reply | void {
  const token = /^Bearer (.+)$/.exec(request.headers.authorization ?? "")?.[1] ?? "";
  const account = panel.state.tokens.get(token) ?? fail(401, "AuthenticationException", "Unauthenticated.");
  const call: AccountCall = {
    panel,
    account,
    request,
    query: request.url.searchParams,
    body: parseBody(request),
    params: {},
  };
  const wanted = SERVER_PREFIX.exec(request.url.pathname)?.[1];
  if (!wanted) return (findAccountRoute(request.method, shortPath(request)) ?? notFound()).handler(call);

  const found = findServerRoute(request.method, shortPath(request)) ?? notFound();
  const server = where(panel.state.servers, ({ id, uuid }) => wanted === id || wanted === uuid)[0] ?? notFound();
  if (server.ownerId !== account.id) notFound("The requested resource does not exist on this server.");
  if (server.conflict && found.route !== "GET ~") fail(409, "ServerStateConflictException", CONFLICTS[server.conflict]);
  return found.handler({ ...call, server, params: found.params });
}

export function dispatch(panel: Panel, request: Request): Reply | Promise<Reply> {
  const { pathname, searchParams } = request.url;
  if (pathname === "/node/file") {
    const token = searchParams.get("token") ?? "";
    const use = panel.signedUrls.get(token);
    panel.signedUrls.delete(token);
    return use?.(request) ?? json({ error: "The requested resource was not found on this server." }, 404);
  }
  const blocked = cloudflareReply(panel.dialect.cloudflare, request);
  if (blocked) return blocked;
  if (!pathname.startsWith("/api/")) return htmlError(404, "Not Found");
  const reply = catchEarlyReply(() => route(panel, request) ?? { status: 204 });
  // The framework takes a caller that does not ask for JSON for a browser.
  const takenForBrowser = [401, 422].includes(reply.status) && !request.headers.accept?.includes("application/json");
  return takenForBrowser ? redirect(reply.status === 401 ? "/auth/login" : "/") : reply;
}
