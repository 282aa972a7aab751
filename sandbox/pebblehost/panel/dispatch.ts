import { where } from "../../core/records";
import { router } from "../../core/router";
import { EarlyReply, htmlError, redirect, type Reply, type Request } from "../../core/simulator";
import { isObject, mapScalars, parseJson } from "../../core/text";
import { cloudflareReply } from "../cloudflare";
import { backupRoutes } from "./backups";
import { type AccountCall, conflictOf, fail, noSuchRoute, notFound, type Panel } from "./call";
import { consoleRoutes } from "./console";
import { databaseRoutes } from "./databases";
import { fileRoutes } from "./files";
import { networkRoutes } from "./network";
import { playerRoutes } from "./players";
import { scheduleRoutes } from "./schedules";
import { accountRoutes, serverRoutes } from "./servers";
import type { Account, Conflict } from "./state";
import { subuserRoutes } from "./subusers";
import { throttleRequest } from "./throttle";
import { variableRoutes } from "./variables";

const SERVER_PREFIX = /^\/api\/client\/servers\/([^/]+)/;
const NO_ACCESS = {
  english: "The requested resource does not exist on this server.",
  translated: "此服务器上不存在请求的资源.",
};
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
  ...consoleRoutes,
  ...backupRoutes,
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

function authenticate(panel: Panel, { headers, remoteAddress }: Request): Account {
  const token = /^Bearer (.+)$/.exec(headers.authorization ?? "")?.[1] ?? "";
  const account = panel.state.tokens.get(token) ?? fail(401, "AuthenticationException", "Unauthenticated.");
  if (!account.refusal) return account;
  const details = {
    applicationKey: "You are attempting to use an application API key on an endpoint that requires a client API key.",
    otherAddress: `This IP address (${remoteAddress}) does not have permission to access the API using these credentials.`,
  };
  return fail(403, "AccessDeniedHttpException", details[account.refusal]);
}

function route(panel: Panel, account: Account, request: Request): Reply | void | Promise<Reply> {
  const call: AccountCall = {
    panel,
    account,
    request,
    query: request.url.searchParams,
    body: parseBody(request),
    params: {},
  };
  const wanted = SERVER_PREFIX.exec(request.url.pathname)?.[1];
  if (!wanted) return (findAccountRoute(request.method, shortPath(request)) ?? noSuchRoute(request)).handler(call);

  const found = findServerRoute(request.method, shortPath(request)) ?? noSuchRoute(request);
  const server = where(panel.state.servers, ({ id, uuid }) => wanted === id || wanted === uuid)[0] ?? notFound();
  if (server.ownerId !== account.id) notFound(NO_ACCESS[panel.dialect.language]);
  const conflict = conflictOf(server);
  if (conflict && found.route !== "GET ~") fail(409, "ServerStateConflictException", CONFLICTS[conflict]);
  return found.handler({ ...call, server, params: found.params });
}

async function answer(panel: Panel, request: Request): Promise<Reply> {
  let allowance = {};
  let reply: Reply;
  try {
    const account = authenticate(panel, request);
    allowance = throttleRequest(panel, account);
    reply = (await route(panel, account, request)) ?? { status: 204 };
  } catch (error) {
    if (!(error instanceof EarlyReply)) throw error;
    reply = error.reply;
  }
  return { ...reply, headers: { ...allowance, ...reply.headers } };
}

export async function dispatch(panel: Panel, request: Request): Promise<Reply> {
  const blocked = cloudflareReply(panel.dialect.cloudflare, request);
  if (blocked) return blocked;
  if (!request.url.pathname.startsWith("/api/")) return htmlError(404, "Not Found");
  const reply = await answer(panel, request);
  // The framework takes a caller that does not ask for JSON for a browser.
  const takenForBrowser = [401, 422].includes(reply.status) && !request.headers.accept?.includes("application/json");
  return takenForBrowser ? redirect(request.url.origin + (reply.status === 401 ? "/auth/login" : "/")) : reply;
}
