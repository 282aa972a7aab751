import { randomUUID } from "node:crypto";
import { z } from "zod";
import { HostkitError, refuse } from "../errors";
import { writeEffect } from "../http/channel";
import { adviceFor, formRequest, jsonOf, notTheApi, type Parser, rejection, type Scheme } from "../http/scheme";
import type { HttpReply, HttpRequest } from "../http/wire";
import { type ApiKind, settingsFromEnvironment } from "../settings";
import { signBaota } from "../signing/baota";
import { plainLine } from "../text/html";
import { parseUrl, type TlsSettings, tlsSettings, trustFrom } from "./address";
import { failureWords, withoutV2Envelope } from "./baota-replies";
import { asText, Client, type Params } from "./client";

export interface BaotaSettings extends TlsSettings {
  /** The panel's address as the browser shows it. The secret entrance after the port is ignored. */
  baseUrl: string;
  /** The key from the panel's API settings. It is root on that server. */
  apiKey: string;
  /** Where the panel's sites answer, for checking a deployment. By default, the panel's host on the site's port. */
  webUrl?: string;
}

/** The two panels that speak this API. */
export type PanelKind = "Baota" | "aaPanel";

interface Payload {
  target: string;
  params: Record<string, string>;
  blob?: Buffer;
  /** The bytes to download, as a `Range` header has them. */
  range?: string;
}

/** `get_account_info` is no read, since it schedules renewals. `clean_cache` is one: it only drops a stale firewall list. */
const READS = /^(get(?!_account_info)|upload_files?_exists|port_rules_list|clean_cache|project_get_)/i;
const REPEATABLE =
  /^(upload|SetSiteRunPath|SetSSL|SetPHPVersion|SiteStop|SiteStart|SetFileAccess|setPs|ServiceAdmin|SetCertToSite|get_account_info)$/;
/** The panel answers these only when the work is done, so they get a longer timeout. */
const SLOW =
  /^(upload|UnZip|Zip|CopyFile|CopyDir|MvFile|DeleteDir|SetFileAccess|Del_Recycle_bin|ToBackup|get_file_hash|apply_cert_api)$/;

/** Renaming this file renews a deployment's lock, which must not wait behind a slow call. */
const LOCK_FILE = /^\/www\/backup\/hostkit\/[^/]+\/lock\/[^/]+$/;

const AUTH_FAILURES = [
  [
    /^(密钥校验失败|Secret key verification failed)/,
    "Check baota:apiKey against the panel's API settings. Twenty failures lock this address out for an hour.",
  ],
  [
    /^(连续\d+次验证失败|\d+ consecutive verification failures)/,
    "The panel has locked this address out. Put the key right, then wait an hour or restart the panel.",
  ],
] as const;

function authAdvice(words: string): string {
  const address = /^(?:IP校验失败|IP validation failed).*\[(.+)\]/.exec(words)?.[1];
  return address
    ? `Add ${address} to the IP allow-list in the panel's API settings.`
    : adviceFor(words, AUTH_FAILURES, "");
}

/** What a page in place of JSON means, before any call has worked. Only a 404 or a server error is worth another try. */
function accessError(reply: HttpReply): HostkitError {
  const advice = {
    302: "The panel is closed, or its API allow-list has an entry that it cannot read: Baota takes no CIDR.",
    401: "The panel asks for HTTP Basic, which means that it did not accept baota:apiKey.",
    403: "The panel only admits certain addresses, or a certain domain. Check its security settings and baota:baseUrl.",
  }[reply.status];
  const page = notTheApi(
    reply,
    advice ?? "Check baota:baseUrl, and that the API is switched on in the panel's settings.",
  );
  return advice ? new HostkitError("auth", page.message, page.details) : page;
}

/** A larger upload is sent in its pieces, since copies of them would pile up until the next garbage collection. */
const COPIED_BYTES = 64 * 1024;

function multipart(target: string, fields: Record<string, string>, blob: Buffer): HttpRequest {
  const boundary = `hostkit-${randomUUID()}`;
  const part = (disposition: string): string =>
    `--${boundary}\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n`;
  const head = Object.entries(fields).map(([name, value]) => `${part(`name="${name}"`)}${value}\r\n`);
  const parts = [head.join("") + part('name="blob"; filename="blob"'), blob, `\r\n--${boundary}--\r\n`];
  const pieces = parts.map((piece) => (typeof piece === "string" ? Buffer.from(piece) : piece));
  const length = pieces.reduce((sum, piece) => sum + piece.length, 0);
  const headers = { "content-type": `multipart/form-data; boundary=${boundary}`, "content-length": String(length) };
  return { method: "POST", target, headers, body: length > COPIED_BYTES ? pieces : Buffer.concat(pieces) };
}

/** `site/SiteStop` takes its action in the query. Longer routes, such as `firewall/com/set_port_rule`, are paths. */
function routeOf(action: string): { name: string; target: string } {
  const [, version = "", module = "", name, suffix = ""] =
    /^\/?(v2\/)?(\w+(?:\/\w+)*?)\/(\w+)(\/stype)?$/.exec(action) ?? [];
  if (!name) refuse("A Baota action reads module/action, such as system/GetSystemTotal, or is a longer path.");
  return { name, target: `/${version}${module}${module.includes("/") ? "/" : "?action="}${name}${suffix}` };
}

function baotaScheme(apiKey: string): Scheme<Payload> {
  let proven = false;
  return {
    sign({ target, params, blob, range }, unixSeconds) {
      const fields = { ...params, ...signBaota(apiKey, unixSeconds) };
      if (range) return { method: "GET", target: `${target}?${new URLSearchParams(fields)}`, headers: { range } };
      return blob ? multipart(target, fields, blob) : formRequest(target, fields);
    },
    open(reply, { target, range }) {
      if (range && [206, 416].includes(reply.status)) return reply.status === 206 ? reply.body : Buffer.alloc(0);
      if (reply.status !== 200 && !proven) throw accessError(reply);
      if (reply.status !== 200)
        throw notTheApi(reply, "The panel answers so when a handler crashes. Its error log says why.");
      const body = jsonOf(reply);
      const words = failureWords(body);
      const advice = authAdvice(words ?? "");
      if (advice) throw rejection("auth", words ?? "", advice);
      proven = true;
      if (words === undefined) return target.startsWith("/v2/") ? withoutV2Envelope(body) : body;
      throw rejection("refused", words, "Check the arguments against what the panel shows.");
    },
  };
}

/** The API of a Baota panel or aaPanel. Without settings, it reads `BAOTA_BASE_URL` and the like. */
export class BaotaClient extends Client<Payload> {
  /** The panel's host name or address. */
  readonly host: string;
  /** The port on which this client reaches it. */
  readonly port: number;
  readonly webUrl: URL | undefined;

  constructor(settings: Partial<BaotaSettings> = settingsFromEnvironment(baotaApi)) {
    const url = parseUrl("baota:baseUrl", settings.baseUrl ?? "");
    const apiKey = settings.apiKey?.trim() || refuse("Baota needs apiKey.");
    super({
      title: "Baota",
      url,
      account: apiKey,
      secrets: [apiKey],
      // The panel's handlers take no locks and share scratch files.
      limits: { concurrency: 16, serialWrites: true },
      trust: trustFrom("baota", settings),
      scheme: baotaScheme(apiKey),
    });
    this.host = url.hostname;
    this.port = Number(url.port) || (url.protocol === "https:" ? 443 : 80);
    this.webUrl = settings.webUrl
      ? parseUrl("baota:webUrl", settings.webUrl.trim().replace(/^(?!.*:\/\/)/, "http://"))
      : undefined;
  }

  /**
   * Sends any action, such as `site/SiteStop` or `project/other/get_project_info`. A route under aaPanel's `v2/` gives
   * what is inside its envelope. Reads and harmless writes are retried; other writes are sent once.
   */
  send<T = unknown>(action: string, params: Params = {}, parser?: Parser<T>): Promise<T> {
    return this.call(action, params, parser);
  }

  /** Which panel this is. It is asked once in a run. */
  async panelKind(): Promise<PanelKind> {
    return (await this.panel()).kind;
  }

  /** Such as `aaPanel 8.7 or later, and this panel is 7.37.0`, or nothing if the panel is new enough. */
  async missingVersion(lowest: Record<PanelKind, string>): Promise<string | undefined> {
    const { kind, version } = await this.panel();
    if (version.localeCompare(lowest[kind], "en", { numeric: true }) >= 0) return undefined;
    return `${kind} ${lowest[kind]} or later, and this panel is ${plainLine(version, 40)}`;
  }

  private panel(): Promise<{ kind: PanelKind; version: string }> {
    // The two panels' version numbers overlap, but only Baota writes its uptime in Chinese, whatever its pages' language.
    return this.remember("panel", async () => {
      const about = z.object({ time: z.string(), version: z.string() });
      const { time, version } = await this.send("system/GetSystemTotal", {}, about);
      return { kind: /天|小时|分钟/.test(time) ? "Baota" : "aaPanel", version };
    });
  }

  /** Sends one chunk of a file with `files/upload`. */
  uploadChunk<T = unknown>(params: Params, chunk: Buffer, parser?: Parser<T>): Promise<T> {
    return this.call("files/upload", params, parser, chunk);
  }

  /** A part of a file, from `start` up to `end`. It is shorter if the file is. */
  async download(filename: string, start: number, end: number): Promise<Buffer> {
    if (end <= start) return Buffer.alloc(0);
    const payload = { target: "/download", params: { filename }, range: `bytes=${start}-${end - 1}` };
    return this.channel.send({ action: "download", effect: "read", payload, timeoutMs: 600_000 }, z.instanceof(Buffer));
  }

  private async call<T>(action: string, params: Params, parser?: Parser<T>, blob?: Buffer): Promise<T> {
    const { name, target } = routeOf(action);
    const effect = READS.test(name) ? "read" : writeEffect(REPEATABLE.test(name));
    const payload = { target, params: asText(params), blob };
    const independent = name === "MvFile" && LOCK_FILE.test(String(params.sfile));
    return this.channel.send(
      { action: name, effect, payload, independent, timeoutMs: SLOW.test(name) ? 600_000 : undefined },
      parser,
    );
  }
}

export const baotaApi: ApiKind<BaotaClient> = {
  title: "Baota",
  namespace: "baota",
  settings: {
    baseUrl: { role: "address", required: true },
    apiKey: { role: "credential", required: true },
    webUrl: { role: "detail" },
    ...tlsSettings,
  },
  connect: (settings) => new BaotaClient(settings),
  async identify(api) {
    const { version } = await api.send("system/GetSystemTotal", {}, z.object({ version: z.string() }));
    // A panel has one key, which may do everything.
    return { summary: `accepted by panel version ${plainLine(version, 40)}`, lacking: [] };
  },
};
