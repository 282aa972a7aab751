// Panelica's envelope and its several forms of error.
import { z } from "zod";
import { HostkitError } from "../errors";
import { adviceFor, jsonOf, notTheApi, rejection, retryAfterMs, Throttle } from "../http/scheme";
import { time } from "../http/time";
import type { HttpReply } from "../http/wire";
import { plainLine } from "../text/html";
import { isRecord, optionalNumber, textOrEmpty } from "./replies";

const WINDOW_MS = 60_000;
const ENVELOPE_KEYS = ["status", "message", "total", "request_id"];
const AUTH_ADVICE =
  "Check panelica:apiKey and panelica:apiSecret, the key's expiry and IP allow-list, and that this machine's clock is " +
  "within 5 minutes of the panel's.\n" +
  "After a change of key, refresh and destroy use the old one until you run `pulumi up` or pass --run-program.";
const FORBIDDEN_ADVICE =
  "The account's plan may have reached a limit or lack this feature, or the key's owner may not touch this object.";
const TAKEN = /already.?exists/i;
const ADVICE = [
  [/emailAlreadyExists/, "Another account has this e-mail address. One such as name+shop@example.com counts as new."],
  [TAKEN, "The name is taken on this panel, perhaps in another account."],
  [/private/i, "The panel takes no private address in an A or AAAA record."],
] as const;

const word = textOrEmpty.catch("");
const described = z.object({
  code: word,
  message: word,
  required_scope: word,
  retry_after: optionalNumber.catch(undefined),
});
const failure = z.object({
  error: z.preprocess((error) => (typeof error === "string" ? { message: error } : error), described),
  details: word,
  request_id: word,
});

function throttle(reply: HttpReply, seconds: number | undefined): Throttle {
  const resetAt = Number(reply.headers["x-ratelimit-reset-minute"]) * 1000;
  // The reset is a time on the panel's clock, which need not be ours.
  const untilReset = resetAt > time.now() ? Math.min(resetAt - time.now(), WINDOW_MS) : undefined;
  return new Throttle({ ms: seconds === undefined ? (retryAfterMs(reply) ?? untilReset) : seconds * 1000 });
}

function missingRouteAdvice(action: string): string {
  return /^(POST|DELETE) .*\/domains\/.*\/databases$/.test(action)
    ? "Panels from before August 2026 cannot create or delete a database through the API. Update the panel."
    : "Check panelica:baseUrl, such as https://panel.example.com:8443. If it is right, the panel may be too old for this route.";
}

function errorOf(reply: HttpReply, body: unknown, action: string): HostkitError {
  const { status } = reply;
  const said = failure.safeParse(body).data;
  if (status === 429 || said?.error.code === "RATE_LIMIT_EXCEEDED") return throttle(reply, said?.error.retry_after);
  if (!said) return notTheApi(reply, status < 500 ? missingRouteAdvice(action) : undefined);

  const { message, code, required_scope: scope } = said.error;
  const words = [message || code, said.details].filter(Boolean).join(": ");
  if (status === 401) return rejection("auth", words, AUTH_ADVICE, status);
  // Some panels answer a duplicate with 500. Looking for the result would then find someone else's object.
  if (status >= 500 && !TAKEN.test(words)) {
    const request = said.request_id && ` Its log has the request ${plainLine(said.request_id, 60)}.`;
    return rejection("garbled", words, `The panel has a fault, or is starting.${request}`, status);
  }
  if (scope) return rejection("refused", words, `Give the key the scope ${plainLine(scope, 60)}.`, status);
  const otherwise =
    { 403: FORBIDDEN_ADVICE, 404: `If it exists in the panel: ${missingRouteAdvice(action)}` }[status] ??
    "Check the arguments against the panel.";
  return rejection("refused", words, adviceFor(words, ADVICE, otherwise), status);
}

function parsed(reply: HttpReply): unknown {
  try {
    return jsonOf(reply);
  } catch {
    return undefined;
  }
}

/** A reply's data. With `whole`, a list that holds fewer rows than its `total` is an error. */
export function openReply(reply: HttpReply, action: string, whole = false): unknown {
  if (reply.status >= 300) throw errorOf(reply, parsed(reply), action);
  if (reply.body.length === 0 && !action.startsWith("GET")) return undefined;
  const body = jsonOf(reply, missingRouteAdvice(""));
  // Some objects come without an envelope, and their `status` must not be taken for the envelope's.
  if (!isRecord(body) || ("id" in body && !("data" in body || "error" in body))) return body;
  if (body.status === "error") throw errorOf(reply, { error: body.message ?? "", ...body }, action);
  const empty = body.status === "success" && Object.keys(body).every((key) => ENVELOPE_KEYS.includes(key));
  if (!empty && !("data" in body)) return body;

  const rows = body.data ?? [];
  if (whole && Array.isArray(rows) && Number(body.total) > rows.length) {
    throw new HostkitError(
      "shape",
      `the panel listed ${rows.length} of ${Number(body.total)} rows, so nothing can be concluded about the rest.\n` +
        "No way to ask for more is known. Use a key whose owner sees fewer objects, and please report this.",
    );
  }
  return body.data;
}
