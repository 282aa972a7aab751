import { readvised, refuse } from "../errors";
import {
  adviceFor,
  formRequest,
  jsonOf,
  notTheApi,
  type Parser,
  rejection,
  type Scheme,
  Throttle,
} from "../http/scheme";
import type { HttpRequest } from "../http/wire";
import { type ApiKind, settingsFromEnvironment } from "../settings";
import { signLunanode } from "../signing/lunanode";
import { unescapeHtml } from "../text/html";
import { parseUrl, pathBefore } from "./address";
import { asText, Client, type Params } from "./client";
import { isRecord } from "./replies";

export interface LunanodeSettings {
  /** The API id: 16 characters, from the API tab of the LunaNode panel. */
  apiId: string;
  /** The API key: 128 characters. */
  apiKey: string;
  /** Where the API is. By default, `https://dynamic.lunanode.com/api/`. */
  baseUrl?: string;
}

interface Payload {
  action: string;
  params: Record<string, string>;
}

const READS = /[/-](list|info|details|get|credit|types|iplist|usage)$/;
const AUTH_ADVICE =
  "Check lunanode:apiId and lunanode:apiKey, this machine's clock, and the key's IP restriction.\n" +
  "After a change of key, refresh and destroy use the old one until you run `pulumi up` or pass --run-program.";
const ADVICE = [
  [/credit|balance|funds/i, "The account seems to be out of credit. Top it up in the LunaNode panel."],
  [/quota|limit/i, "The account has reached a limit. Free something, or ask LunaNode to raise it."],
  [/conflict|in.use|must be available|busy/i, "It is busy, or something still uses it. Free it and run again."],
  [/^invalid /i, "Check that what the arguments name exists, in this account and region."],
] as const;

function lunanodeScheme(credentials: LunanodeSettings, apiPath: string): Scheme<Payload> {
  const repeatedNonce = new WeakSet<HttpRequest>();
  let previous: HttpRequest | undefined;
  let lastNonce = 0;
  let proven = false;
  return {
    sign({ action, params }, unixSeconds) {
      const request = formRequest(`${apiPath}/${action}/`, signLunanode(credentials, action, params, unixSeconds));
      if (unixSeconds <= lastNonce) repeatedNonce.add(request);
      // A request still on its way can arrive after this one, with a nonce that is then too old.
      if (previous) repeatedNonce.add(previous);
      previous = request;
      lastNonce = unixSeconds;
      return request;
    },
    open(reply, _payload, request) {
      const body = jsonOf(reply);
      if (!isRecord(body) || reply.status === 429) throw notTheApi(reply);
      const { success, ...data } = body;
      if (success === "yes") {
        proven = true;
        return data;
      }
      if (success !== "no" || reply.status >= 500) throw notTheApi(reply);
      const words = unescapeHtml(typeof data.error === "string" ? data.error : JSON.stringify(data.error ?? ""));
      if (/^invalid action/i.test(words)) {
        const lacking = "an action that LunaNode does not offer";
        throw readvised(rejection("refused", words), "LunaNode has no such action.", { lacking });
      }
      if (!/^authentication fail/i.test(words)) {
        throw rejection("refused", words, adviceFor(words, ADVICE, "Check the arguments against the LunaNode panel."));
      }
      // Whether a nonce may repeat is unknown. With a key that has just worked, that is the likelier cause.
      if (proven && repeatedNonce.has(request)) throw new Throttle({ slowToMs: 1010 });
      throw rejection("auth", words, AUTH_ADVICE);
    },
  };
}

/** LunaNode's signed API. Without settings, it reads `LUNANODE_API_ID` and the like. */
export class LunanodeClient extends Client<Payload> {
  constructor(settings: Partial<LunanodeSettings> = settingsFromEnvironment(lunanodeApi)) {
    const apiId = settings.apiId?.trim() ?? "";
    const apiKey = settings.apiKey?.trim() ?? "";
    if (apiId.length !== 16 || apiKey.length !== 128) {
      refuse(
        `lunanode:apiId must have 16 characters and lunanode:apiKey 128; they have ${apiId.length} and ${apiKey.length}.\n` +
          "Copy both again from the API tab of the LunaNode panel.",
      );
    }
    const url = parseUrl("lunanode:baseUrl", settings.baseUrl ?? "https://dynamic.lunanode.com");
    super({
      title: "LunaNode",
      url,
      account: apiId,
      secrets: [apiId, apiKey, apiKey.slice(0, 64)],
      limits: { concurrency: 8 },
      scheme: lunanodeScheme({ apiId, apiKey }, `${pathBefore(url, /\/api(\.php)?$/)}/api`),
    });
  }

  /** Sends any action, such as `vm/reboot`. Reads are retried; a write is sent once. */
  async send<T = unknown>(action: string, params: Params = {}, parser?: Parser<T>): Promise<T> {
    const name = action.replace(/^\/|\/$/g, "");
    if (!/^[\w-]+\/[\w-]+$/.test(name)) refuse(`A LunaNode action reads category/action, such as vm/list.`);
    const payload = { action: name, params: asText(params) };
    return this.channel.send({ action: name, effect: READS.test(name) ? "read" : "once", payload }, parser);
  }
}

export const lunanodeApi: ApiKind<LunanodeClient> = {
  title: "LunaNode",
  namespace: "lunanode",
  settings: {
    apiId: { role: "credential", required: true },
    apiKey: { role: "credential", required: true },
    baseUrl: { role: "address" },
  },
  connect: (settings) => new LunanodeClient(settings),
  signsTime: true,
  identify: (api) => api.send("region/list").then(() => ({ summary: "accepted" })),
};
