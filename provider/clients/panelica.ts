import { z } from "zod";
import { refuse } from "../errors";
import { writeEffect } from "../http/channel";
import { type Parser, type Scheme, Throttle } from "../http/scheme";
import type { HttpRequest } from "../http/wire";
import { type ApiKind, settingsFromEnvironment } from "../settings";
import { signPanelica } from "../signing/panelica";
import { plainLine } from "../text/html";
import { parseUrl, type TlsSettings, tlsSettings, trustFrom } from "./address";
import { asText, Client, type Params } from "./client";
import { openReply } from "./panelica-replies";
import { textOrEmpty } from "./replies";

export interface PanelicaSettings extends TlsSettings {
  /** The panel's address, such as `https://panel.example.com:8443`. On its own machine, `http://127.0.0.1:3002`. */
  baseUrl: string;
  /** The key, which starts with `pk_`. */
  apiKey: string;
  /** Its secret, which starts with `sk_`. */
  apiSecret: string;
}

export interface PanelicaRequest {
  query?: Params;
  /** Sent as JSON. */
  body?: object;
  /** The write is harmless twice, so it is sent again when its reply is lost. */
  repeatable?: boolean;
}

type Method = "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
type Payload = PanelicaRequest & { method: Method; path: string; whole?: boolean };
type Credentials = Pick<PanelicaSettings, "apiKey" | "apiSecret">;

/** On this port the API is reached without the panel's proxy, so its paths have no prefix. */
const DIRECT_PORT = "3002";
const SCOPES = ["accounts", "plans", "domains", "dns", "email", "ftp"]
  .flatMap((family) => ["read", "write", "delete"].map((access) => `${family}:${access}`))
  .concat("databases:read", "databases:write", "ssl:read", "ssl:write");

/** What comes before `/v1`. Any other path was pasted from a page of the panel. */
function prefixOf({ pathname, port }: URL): string {
  return /^.*\/api\/external(?=\/|$)/.exec(pathname)?.[0] ?? (port === DIRECT_PORT ? "" : "/api/external");
}

const actionOf = ({ method, path }: Payload): string => `${method} ${path.replace(/\?.*/, "")}`;

function panelicaScheme(credentials: Credentials, prefix: string): Scheme<Payload> {
  const usesOf = new WeakMap<HttpRequest, { count: number }>();
  let recent = { unixSeconds: 0, uses: new Map<string, { count: number }>() };
  let proven = false;
  return {
    sign({ method, path, query = {}, body: fields }, unixSeconds) {
      const search = new URLSearchParams(asText(query)).toString();
      const target = search ? [path, search].join(path.includes("?") ? "&" : "?") : path;
      const body = fields && JSON.stringify(fields);
      const signed = signPanelica(credentials, { method, target, body }, unixSeconds);
      const headers = { ...signed, accept: "application/json", ...(body && { "content-type": "application/json" }) };
      const request = { method, target: prefix + target, headers, body };

      if (recent.unixSeconds !== unixSeconds) recent = { unixSeconds, uses: new Map() };
      const uses = recent.uses.get(signed["x-signature"]) ?? { count: 0 };
      uses.count += 1;
      recent.uses.set(signed["x-signature"], uses);
      usesOf.set(request, uses);
      return request;
    },
    open(reply, payload, request) {
      // The scheme has no nonce, so a panel may take the same request twice in a second for a replay.
      if (reply.status === 401 && proven && (usesOf.get(request)?.count ?? 0) > 1) {
        throw new Throttle({ ms: 1000, onlyThisCall: true });
      }
      const data = openReply(reply, actionOf(payload), payload.whole);
      proven = true;
      return data;
    },
  };
}

function credentialsOf(settings: Partial<PanelicaSettings>): Credentials {
  const [apiKey, apiSecret] = [settings.apiKey?.trim() ?? "", settings.apiSecret?.trim() ?? ""];
  // The key is sent as it is in a header, so a secret given in its place must never be sent.
  if (/^pk_[!-~]+$/.test(apiKey) && /^sk_[!-~]+$/.test(apiSecret)) return { apiKey, apiSecret };
  return refuse(
    "panelica:apiKey must be one word that starts with pk_, and panelica:apiSecret one that starts with sk_.\n" +
      (apiKey.startsWith("sk_") ? "They seem to be swapped." : "Copy both again from the panel."),
  );
}

function pathOf(route: string): string {
  const path = route.trim().replace(/^\/?(api\/external\/)?(v1\/)?/, "/v1/");
  try {
    if (!/[^!-~]|#/.test(path) && decodeURIComponent(path)) return path;
  } catch {
    // Refused below.
  }
  return refuse("A path must be percent-encoded. Pass free text in query or body.");
}

/** The External API of a Panelica panel. Without settings, it reads `PANELICA_BASE_URL` and the like. */
export class PanelicaClient extends Client<Payload> {
  constructor(settings: Partial<PanelicaSettings> = settingsFromEnvironment(panelicaApi)) {
    const url = parseUrl("panelica:baseUrl", settings.baseUrl ?? "");
    const credentials = credentialsOf(settings);
    super({
      title: "Panelica",
      url,
      account: credentials.apiKey,
      secrets: Object.values(credentials),
      // The rate depends on the key's tier, so it is the panel's 429 that sets the pace.
      limits: { concurrency: 4 },
      trust: trustFrom("panelica", settings),
      scheme: panelicaScheme(credentials, prefixOf(url)),
    });
  }

  /** Sends any request under `/v1`, such as `send("POST", "/ssl/domains/<id>/issue")`, and gives its `data`. */
  async send<T = unknown>(
    method: Method,
    route: string,
    request: PanelicaRequest = {},
    parser?: Parser<T>,
  ): Promise<T> {
    return this.call({ ...request, method: method.toUpperCase() as Method, path: pathOf(route) }, parser);
  }

  /** Every row of a list. An empty one is `[]` in whatever form it came, and one that was cut short is an error. */
  async list<T = unknown>(route: string, row?: Parser<T>, query?: Params): Promise<T[]> {
    return this.call({ method: "GET", path: pathOf(route), query, whole: true }, rowsOf(row));
  }

  private call<T>(payload: Payload, parser?: Parser<T>): Promise<T> {
    const effect = payload.method === "GET" ? "read" : writeEffect(payload.repeatable);
    return this.channel.send({ action: actionOf(payload), effect, payload }, parser);
  }
}

const anyRows = z.array(z.unknown()).nullish();

function rowsOf<T>(row?: Parser<T>): Parser<T[]> {
  return {
    safeParse(data) {
      const listed = anyRows.safeParse(data);
      if (!listed.success) return listed;
      const rows: T[] = [];
      for (const item of listed.data ?? []) {
        const result = row?.safeParse(item) ?? { success: true, data: item as T };
        if (!result.success) return result;
        rows.push(result.data);
      }
      return { success: true, data: rows };
    },
  };
}

const me = z.object({ scopes: z.array(z.string()).nullish(), rate_limit_tier: textOrEmpty });

function grants(scopes: string[], needed: string): boolean {
  return [needed, needed.replace(/^\w+/, "*"), needed.replace(/\w+$/, "*"), "*:*"].some((scope) =>
    scopes.includes(scope),
  );
}

export const panelicaApi: ApiKind<PanelicaClient> = {
  title: "Panelica",
  namespace: "panelica",
  settings: {
    baseUrl: { role: "address", required: true },
    apiKey: { role: "credential", required: true },
    apiSecret: { role: "credential", required: true },
    ...tlsSettings,
  },
  connect: (settings) => new PanelicaClient(settings),
  signsTime: true,
  async identify(api) {
    const { scopes, rate_limit_tier: tier } = await api.send("GET", "/me", {}, me);
    return {
      summary: tier ? `accepted, in the rate tier ${plainLine(tier, 40)}` : "accepted",
      lacking: scopes ? SCOPES.filter((needed) => !grants(scopes, needed)) : undefined,
    };
  },
};
