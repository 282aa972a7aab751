import { z } from "zod";
import { type HostkitError, refuse } from "../errors";
import type { Effect } from "../http/channel";
import {
  adviceFor,
  jsonOf,
  notTheApi,
  type Parser,
  rejection,
  retryAfterMs,
  type Scheme,
  Throttle,
} from "../http/scheme";
import type { HttpReply } from "../http/wire";
import { type ApiKind, settingsFromEnvironment } from "../settings";
import { digest } from "../text/digest";
import { parseUrl, pathBefore } from "./address";
import { asText, Client, type Params } from "./client";
import { otherPebblehostApis, SUSPENDED } from "./pebblehost-advice";
import { textOrEmpty } from "./replies";

export interface PebblehostSettings {
  /** For the current game panel: a token from "Generate API token". On Pterodactyl, a client API key. */
  token: string;
  /** Where the current game panel is. By default, `https://panel.pebblehost.com`. */
  baseUrl?: string;
}

export interface PebblehostRequest {
  query?: Params;
  /** An object is sent as JSON, and a string as it is. */
  body?: object | string;
  /** Gives the reply as a `Buffer`, for routes that answer with a file. */
  raw?: boolean;
  /** The write is harmless twice, so it is sent again when its reply is lost. */
  repeatable?: boolean;
}

type Payload = PebblehostRequest & { method: string; path: string };

const NOT_THE_PANEL =
  "Check pebblehost:baseUrl. For a panel that runs Multicraft, use the resources under pebblehost.multicraft.";
const AUTH_ADVICE =
  "Check pebblehost:token, and the addresses that it is limited to. A Multicraft key belongs in " +
  "pebblehost:multicraftKey, for the resources under pebblehost.multicraft.\n" +
  "After a change of token, refresh and destroy use the old one until you run `pulumi up` or pass --run-program.";
const ADVICE = [
  [/suspended/i, SUSPENDED],
  [/installation/i, "The server is still being installed. Run the command again when the panel shows it as ready."],
  [/restoring|transferred|maintenance/i, "The server takes no requests meanwhile. Run the command again afterwards."],
  [/does not exist on this server/i, "The server exists, but the token's account has no access to it."],
  [/unauthorized/i, "The token's account lacks this permission on the server. Its owner can grant it."],
  [/primary allocation/i, "Make another allocation the primary one in the panel first."],
  [/limit|too many/i, "The server has reached a limit of its plan. Remove something, or ask the host to raise it."],
] as const;
const PEBBLEHOST_ONLY = /^\/servers\/[^/]+\/(firewall|minecraft\/players|settings\/(subdomain|timezone))$/;

const failure = z.object({ errors: z.array(z.object({ code: textOrEmpty, detail: textOrEmpty })).min(1) });

function errorOf(reply: HttpReply, { path }: Payload): HostkitError {
  const { status } = reply;
  const pageAdvice = status < 500 ? NOT_THE_PANEL : undefined;
  const errors = failure.safeParse(jsonOf(reply, pageAdvice)).data?.errors;
  if (!errors) return notTheApi(reply, pageAdvice);
  const words = errors.map(({ code, detail }) => detail || code).join(" ");
  if (status === 401 || (status === 403 && /IP address|application API key/i.test(words))) {
    return rejection("auth", words, AUTH_ADVICE, status);
  }
  if (status >= 500) {
    return rejection(
      "garbled",
      words,
      "The panel, or the machine that runs the server, has a fault. Try again shortly.",
      status,
    );
  }
  const otherwise =
    status === 404 && PEBBLEHOST_ONLY.test(path)
      ? "This panel or server lacks that feature. It is PebbleHost's own, and not part of Pterodactyl."
      : "Check the arguments against the panel.";
  return rejection("refused", words, adviceFor(words, ADVICE, otherwise), status);
}

function panelScheme(token: string, apiPath: string): Scheme<Payload> {
  return {
    sign({ method, path, query = {}, body }) {
      const search = new URLSearchParams(asText(query)).toString();
      return {
        method,
        target: apiPath + path + (search && `${path.includes("?") ? "&" : "?"}${search}`),
        headers: {
          authorization: `Bearer ${token}`,
          // Without this, failures come as redirects to the login page.
          accept: "application/json",
          ...(body !== undefined && { "content-type": typeof body === "string" ? "text/plain" : "application/json" }),
        },
        body: typeof body === "object" ? JSON.stringify(body) : body,
      };
    },
    open(reply, payload) {
      // Creates have small limits of their own, which need not hold up the other calls.
      if (reply.status === 429)
        throw new Throttle({ ms: retryAfterMs(reply), onlyThisCall: payload.method === "POST" });
      if (reply.status >= 300) throw errorOf(reply, payload);
      if (payload.raw) return reply.body;
      return payload.method !== "GET" && reply.body.length === 0 ? undefined : jsonOf(reply, NOT_THE_PANEL);
    },
  };
}

/** PebbleHost's current game panel, or any Pterodactyl panel. Without settings, it reads `PEBBLEHOST_TOKEN`. */
export class PebblehostClient extends Client<Payload> {
  constructor(settings: Partial<PebblehostSettings> = settingsFromEnvironment(pebblehostApi)) {
    const token = settings.token?.trim().replace(/^Bearer\s+/i, "") ?? "";
    if (!/^[!-~]+$/.test(token)) {
      refuse("pebblehost:token must be one word of plain characters. Copy it again from the panel.");
    }
    const url = parseUrl("pebblehost:baseUrl", settings.baseUrl ?? "https://panel.pebblehost.com");
    super({
      title: "PebbleHost",
      url,
      account: digest(token, 16),
      secrets: [token],
      limits: { concurrency: 6 },
      scheme: panelScheme(token, `${pathBefore(url, /\/(api(\/client)?|(server|account|auth)(\/.*)?)$/)}/api/client`),
    });
  }

  /** Sends any request under `/api/client`, such as `send("POST", "/servers/1a2b3c4d/power", { body })`. */
  async send<T = unknown>(
    method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE",
    route: string,
    request: PebblehostRequest = {},
    parser?: Parser<T>,
  ): Promise<T> {
    const path = `/${route}`.replace(/^\/+(api\/client\b\/?)?/, "/").replace(/\/$/, "");
    if (/[^!-~]/.test(path)) refuse("A path must be percent-encoded. Pass free text in query or body.");
    const effect: Effect = method === "GET" ? "read" : request.repeatable ? "repeatable" : "once";
    const action = `${method} ${path.split("?", 1).join() || "/api/client"}`;
    return this.channel.send({ action, effect, payload: { ...request, method, path } }, parser);
  }
}

export const pebblehostApi: ApiKind<PebblehostClient> = {
  title: "PebbleHost",
  namespace: "pebblehost",
  settings: {
    token: { role: "credential", required: true },
    baseUrl: { role: "address" },
  },
  connect: (settings) => new PebblehostClient(settings),
  identify: (api) =>
    api.send("GET", "/account", {}, z.object({ attributes: z.object({}) })).then(() => ({ summary: "accepted" })),
  hint: otherPebblehostApis("token"),
};
