import { z } from "zod";
import { isKind, readvised, refuse } from "../errors";
import { writeEffect } from "../http/channel";
import { jsonOf, type Parser, retryAfterMs, type Scheme, Throttle } from "../http/scheme";
import { type ApiKind, settingsFromEnvironment } from "../settings";
import { digest } from "../text/digest";
import { parseUrl, pathBefore } from "./address";
import { asText, Client, type Params } from "./client";
import { otherPebblehostApis } from "./pebblehost-advice";
import { errorOf, NOT_THE_PANEL } from "./pebblehost-errors";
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
  /** Bytes to send in place of `body`. `chunks` is called anew for each attempt. */
  stream?: { size: number; chunks(): Iterable<Uint8Array> | AsyncIterable<Uint8Array> };
  /** How often a read, or a `repeatable` write, is tried. By default, 4. */
  attempts?: number;
  /** Gives the reply as a `Buffer`, for routes that answer with a file. */
  raw?: boolean;
  /** The write is harmless twice, so it is sent again when its reply is lost. */
  repeatable?: boolean;
}

type Payload = PebblehostRequest & { method: string; path: string };

/** A file's upload gets this long for each byte, beside the usual minute: 50 kB a second. */
const MS_PER_BYTE = 0.02;

const serverStatus = z.object({ attributes: z.object({ status: textOrEmpty }) });

function panelScheme(token: string, apiPath: string): Scheme<Payload> {
  return {
    sign({ method, path, query = {}, body, stream }) {
      const search = new URLSearchParams(asText(query)).toString();
      return {
        method,
        target: apiPath + path + (search && `${path.includes("?") ? "&" : "?"}${search}`),
        headers: {
          authorization: `Bearer ${token}`,
          // Without this, failures come as redirects to the login page.
          accept: "application/json",
          ...(body !== undefined && { "content-type": typeof body === "string" ? "text/plain" : "application/json" }),
          ...(stream && { "content-type": "application/octet-stream", "content-length": String(stream.size) }),
        },
        body: stream?.chunks() ?? (typeof body === "object" ? JSON.stringify(body) : body),
      };
    },
    open(reply, payload) {
      // Creates have low rate limits of their own, which need not hold up the other calls.
      if (reply.status === 429)
        throw new Throttle({ ms: retryAfterMs(reply), onlyThisCall: payload.method === "POST" });
      if (reply.status >= 300) throw errorOf(reply, payload.path);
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
    const effect = method === "GET" ? "read" : writeEffect(request.repeatable);
    const action = `${method} ${path.split("?", 1).join() || "/api/client"}`;
    const { attempts, stream } = request;
    const timeoutMs = stream && 60_000 + stream.size * MS_PER_BYTE;
    return this.channel
      .send({ action, effect, attempts, timeoutMs, payload: { ...request, method, path } }, parser)
      .catch(async (error: unknown) => Promise.reject(await this.explained(error, path)));
  }

  /** The panel reports a failed installation as one that is under way, so this asks for the server's status. */
  private async explained(error: unknown, path: string): Promise<unknown> {
    const [server] = /^\/servers\/[^/]+(?=\/)/.exec(path) ?? [];
    if (!server || !isKind(error, "refused") || error.details.status !== 409) return error;
    const reply = await this.send("GET", server, {}, serverStatus).catch(() => undefined);
    if (!reply?.attributes.status.endsWith("install_failed")) return error;
    return readvised(
      error,
      "The server's installation has failed, so waiting will not help. Reinstall it, or ask the host.",
    );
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
