import { createHmac } from "node:crypto";

/** The three headers of a Panelica request. `target` starts at `/v1/` and is encoded as it is sent. */
export function signPanelica(
  { apiKey, apiSecret }: { apiKey: string; apiSecret: string },
  { method, target, body = "" }: { method: string; target: string; body?: string },
  unixSeconds: number,
): Record<"x-api-key" | "x-timestamp" | "x-signature", string> {
  // The path is signed decoded but the query as sent, and the body of a DELETE is never signed.
  const signedTarget = target.replace(/^[^?]*/, decodeURIComponent);
  const text = `${method}${signedTarget}${unixSeconds}${method === "DELETE" ? "" : body}`;
  return {
    "x-api-key": apiKey,
    "x-timestamp": String(unixSeconds),
    "x-signature": createHmac("sha256", apiSecret).update(text).digest("hex"),
  };
}
