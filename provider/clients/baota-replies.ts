// The envelopes in which Baota and aaPanel answer.
import { isKind } from "../errors";
import { z } from "zod";
import { unescapeHtml } from "../text/html";
import { isRecord } from "./replies";

const acmeProblem = z
  .object({ type: z.string(), detail: z.string() })
  .transform(({ type, detail }) => `${type.replace(/.*:/, "")}: ${detail}`);

/** The panel's guess at the cause comes first, and is often wrong. The CA's own answer follows it. */
const acmeFailure = z
  .tuple([
    z.unknown(),
    z.union([
      acmeProblem,
      z
        .object({
          identifier: z.object({ value: z.string() }),
          challenges: z.array(z.object({ error: acmeProblem.optional() })),
        })
        .transform(({ identifier, challenges }) => {
          return `${identifier.value}: ${challenges.find(({ error }) => error)?.error ?? "invalid"}`;
        }),
    ]),
  ])
  .transform(([, words]) => words);

function messageIn(body: Record<string, unknown>): unknown {
  // The project routes put their message in either field.
  if ("error_msg" in body) return body.error_msg || body.msg || (body.data ?? "");
  if (!isRecord(body.message)) return body.msg ?? body.message;
  return body.msg ?? body.message.result ?? messageIn(body.message) ?? (body.status === -1 ? "" : undefined);
}

/** A failure's message. `GetSSL` answers `status: false` even when it has not failed. */
export function failureWords(body: unknown): string | undefined {
  if (typeof body === "string") return body.includes("Traceback") ? body.trim().split("\n").at(-1) : undefined;
  if (!isRecord(body) || (body.status !== false && body.status !== -1)) return undefined;
  const said = messageIn(body);
  if (said === undefined) return undefined;
  return typeof said === "string" ? unescapeHtml(said) : (acmeFailure.safeParse(said).data ?? JSON.stringify(said));
}

/** aaPanel's `/v2` routes wrap what the plain ones answer. */
export function withoutV2Envelope(body: unknown): unknown {
  return isRecord(body) && body.status === 0 && "message" in body ? body.message : body;
}

/** Whether the panel itself has turned a call down. One that lacks a route, or crashes in it, answers with a page. */
export function isTurnedDown(error: unknown): boolean {
  return isKind(error, "refused") || (isKind(error, "garbled") && error.details.status !== undefined);
}
