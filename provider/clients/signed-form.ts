// Multicraft's API and PebbleHost's dedicated-server API: one form, signed one way, posted to api.php.
import { readvised, refuse } from "../errors";
import { writeEffect } from "../http/channel";
import type { ChannelOptions } from "../http/channel";
import { adviceFor, formRequest, jsonOf, notTheApi, type Parser, rejection, type Scheme } from "../http/scheme";
import { signMulticraft } from "../signing/multicraft";
import { unescapeHtml } from "../text/html";
import { parseUrl, pathBefore } from "./address";
import { asText, Client, type Params } from "./client";
import { isRecord } from "./replies";

interface Payload {
  method: string;
  params: Record<string, string>;
}

export interface SignedApi {
  title: string;
  prefix: "_MulticraftAPI" | "_PebbleHostAPI";
  /** The start of its settings' names, such as `pebblehost:multicraft`. */
  settings: string;
  defaultUrl: string;
  /** A call that needs nothing but valid credentials, so that its refusal is an auth failure in any wording. */
  probe: string;
  /** Writes that are harmless twice. */
  repeatable: RegExp;
  /** What to say when something else answers in place of api.php. */
  whenGone: string;
  /** What its `User` setting holds. */
  user: string;
  /** The words for a feature that the host has turned off. */
  switchedOff?: RegExp;
  advice: readonly (readonly [RegExp, string])[];
}

// The vendor's samples send this agent and a referrer to get past Cloudflare.
const BROWSER = "Mozilla/5.0 (Windows NT 6.1; Win64; x64; rv:47.0) Gecko/20100101 Firefox/47.0";
const AUTH_FAILURE = /\bAPI (user|key|login|access|support|not enabled)|authenticat|signature/i;
const BARRED = [
  [/API not enabled/i, "The host has turned the panel's API off. Only the host can turn it on."],
  [/API access denied/i, "The host admits only some addresses to the API. Ask it to allow this machine's."],
  [
    /temporarily blocked/i,
    "Too many wrong keys came from this machine. Put the settings right, and wait five minutes.",
  ],
] as const;
const NO_ANSWER_FROM_THE_NODE = /receive timeout/i;

/** Errors come as a string, a list of them, or an object of fields to lists. */
function sentences(errors: unknown): string[] {
  if (typeof errors === "string") return [unescapeHtml(errors)];
  return typeof errors === "object" && errors !== null ? Object.values(errors).flatMap(sentences) : [];
}

function signedScheme(api: SignedApi, url: URL, credentials: { user: string; key: string }): Scheme<Payload> {
  const target = `${pathBefore(url, /\/(api|index)\.php$/)}/api.php`;
  const authAdvice =
    `Check ${api.settings}User (${api.user}) and ${api.settings}Key. ` +
    "Repeated failures can block this machine for five minutes.\n" +
    "After a change of key, refresh and destroy use the old one until you run `pulumi up` or pass --run-program.";
  return {
    sign: ({ method, params }) =>
      formRequest(target, signMulticraft(api.prefix, credentials, method, params), {
        "user-agent": BROWSER,
        referer: url.origin,
      }),
    open(reply, { method }) {
      const advice = reply.status < 500 ? api.whenGone : undefined;
      const body = jsonOf(reply, advice);
      if (!isRecord(body) || typeof body.success !== "boolean" || reply.status === 429) throw notTheApi(reply, advice);
      if (body.success) return body.data;
      const words = sentences([body.errors, body.error, body.message]).join(" ");
      if (reply.status >= 500 || NO_ANSWER_FROM_THE_NODE.test(words)) {
        throw rejection("garbled", words, "The fault is on the host's side. Try again shortly.", reply.status);
      }
      if (AUTH_FAILURE.test(words) || method === api.probe)
        throw rejection("auth", words, adviceFor(words, BARRED, authAdvice), reply.status);
      const remedy = adviceFor(words, api.advice, "Check the arguments against the panel.");
      const lacking = api.switchedOff?.test(words) ? "a feature that the host has turned off for a server" : undefined;
      throw readvised(rejection("refused", words, "", reply.status), remedy, { lacking });
    },
  };
}

export interface SignedAccount {
  user?: string;
  key?: string;
  url?: string;
}

function channelOptions(api: SignedApi, given: SignedAccount): ChannelOptions<Payload> & { account: string } {
  const [user, key] = [given.user?.trim(), given.key?.trim()];
  if (!user || !key) refuse(`${api.title} needs ${api.settings}User and ${api.settings}Key.`);
  if (/^(ptlc|pacc)_/.test(key)) {
    refuse(
      `${api.settings}Key holds a token of the current game panel.\n` +
        "Set it as pebblehost:token, and use pebblehost.Schedule, pebblehost.Database and their neighbours.",
    );
  }
  const url = parseUrl(`${api.settings}Url`, given.url ?? api.defaultUrl);
  return {
    title: api.title,
    url,
    account: user.toLowerCase(),
    secrets: [key],
    limits: { concurrency: 4 },
    scheme: signedScheme(api, url, { user, key }),
  };
}

export abstract class SignedFormClient extends Client<Payload> {
  readonly #repeatable: RegExp;

  protected constructor(api: SignedApi, account: SignedAccount) {
    super(channelOptions(api, account));
    this.#repeatable = api.repeatable;
  }

  protected async post<T>(method: string, params: Params, parser?: Parser<T>): Promise<T> {
    if (!/^\w+$/.test(method)) refuse("A method's name is one word, such as getServer.");
    const reads = /^(get|list|find)/.test(method) && method !== "getOwnApiKey";
    const effect = reads ? "read" : writeEffect(this.#repeatable.test(method));
    return this.channel.send({ action: method, effect, payload: { method, params: asText(params) } }, parser);
  }
}
