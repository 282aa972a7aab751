import { randomUUID } from "node:crypto";
import { refuse } from "../errors";
import type { Effect } from "../http/channel";
import { formRequest, jsonOf, notTheApi, type Parser, rejection, type Scheme, Throttle } from "../http/scheme";
import { type ApiKind, settingsFromEnvironment } from "../settings";
import { type HashStyle, signHostdime } from "../signing/hostdime";
import { parseUrl, pathBefore } from "./address";
import { asText, Client, type Params } from "./client";
import { isRecord } from "./replies";

export interface HostdimeSettings {
  /** The public key of a pair from the API keys page of HostDime's portal. */
  publicKey: string;
  /** Its private key. */
  privateKey: string;
  /** Where the API is. By default, `https://api.hostdime.com/v1`. */
  baseUrl?: string;
}

export interface HostdimeOptions {
  /** How `/` and non-ASCII text in parameters are hashed. HostDime's own clients disagree; `php` by default. */
  hashStyle?: HashStyle;
}

interface Payload {
  method: string;
  params: Record<string, string>;
}

/** HostDime's errors are undocumented. This call needs only valid keys, so its refusal alone counts as an auth failure. */
const PROBE = "server.list";
const AUTH_ADVICE =
  "Check hostdime:publicKey and hostdime:privateKey, and this machine's clock.\n" +
  "After a change of key, refresh and destroy use the old one until you run `pulumi up` or pass --run-program.";

function effectOf(method: string): Effect {
  if (/\.(list|get|echo|bandwidth|graphs)$/.test(method)) return "read";
  return method.endsWith(".rdns.update") ? "repeatable" : "once";
}

function wordsOf(error: unknown): string {
  if (!isRecord(error)) return String(error);
  return [error.message ?? JSON.stringify(error), error.code && `(code ${String(error.code)})`]
    .filter(Boolean)
    .join(" ");
}

function hostdimeScheme(keys: HostdimeSettings, apiPath: string, style: HashStyle | undefined): Scheme<Payload> {
  let proven = false;
  return {
    sign: ({ method, params }, unixSeconds) =>
      formRequest(
        `${apiPath}/${method.replaceAll(".", "/")}.json`,
        signHostdime(keys, method, params, { unixSeconds, unique: randomUUID(), style }),
      ),
    open(reply, { method }) {
      const body = jsonOf(reply);
      if (!isRecord(body) || reply.status === 429) throw notTheApi(reply);
      if (body.error) {
        const words = wordsOf(body.error);
        // A rate limit may come as an ordinary error. Its wording is a guess, so only what is safe to repeat is retried.
        if (/too many requests|rate.?limit/i.test(words) && effectOf(method) !== "once") throw new Throttle({});
        if (proven) throw rejection("refused", words, "Check the arguments against HostDime's portal.", reply.status);
        throw rejection(method === PROBE ? "auth" : "refused", words, AUTH_ADVICE, reply.status);
      }
      if (reply.status >= 300 || !("response" in body || "error" in body)) throw notTheApi(reply);
      // `utility.echo` works without a key, so it proves nothing about the credentials.
      proven ||= method !== "utility.echo";
      return body.response;
    },
  };
}

/** HostDime's Core API. Without settings, it reads `HOSTDIME_PUBLIC_KEY` and the like. */
export class HostdimeClient extends Client<Payload> {
  constructor(
    settings: Partial<HostdimeSettings> = settingsFromEnvironment(hostdimeApi),
    { hashStyle }: HostdimeOptions = {},
  ) {
    const [publicKey, privateKey] = [settings.publicKey?.trim(), settings.privateKey?.trim()];
    if (!publicKey || !privateKey) refuse("HostDime needs hostdime:publicKey and hostdime:privateKey.");
    const url = parseUrl("hostdime:baseUrl", settings.baseUrl ?? "https://api.hostdime.com");
    super({
      title: "HostDime",
      url,
      account: publicKey,
      secrets: [publicKey, privateKey],
      limits: { concurrency: 2 },
      scheme: hostdimeScheme({ publicKey, privateKey }, `${pathBefore(url, /\/v1$/)}/v1`, hashStyle),
    });
  }

  /** Sends any method, such as `server.power.cycle`, and gives its `response`. One unsafe to repeat is sent once. */
  async send<T = unknown>(method: string, params: Params = {}, parser?: Parser<T>): Promise<T> {
    if (!/^\w+(\.\w+)+$/.test(method)) refuse("A HostDime method is words joined by dots, such as server.list.");
    const reserved = Object.keys(params).find((name) => name.startsWith("api_"));
    if (reserved)
      refuse(`The parameter ${reserved} cannot be sent: names that start with api_ belong to the signature.`);
    const payload = { method, params: asText(params) };
    return this.channel.send({ action: method, effect: effectOf(method), payload }, parser);
  }
}

export const hostdimeApi: ApiKind<HostdimeClient> = {
  title: "HostDime",
  namespace: "hostdime",
  settings: {
    publicKey: { role: "credential", required: true },
    privateKey: { role: "credential", required: true },
    baseUrl: { role: "address" },
  },
  connect: (settings) => new HostdimeClient(settings),
  signsTime: true,
  identify: (api) => api.send(PROBE).then(() => ({ summary: "accepted" })),
};
