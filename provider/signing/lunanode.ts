import { createHmac } from "node:crypto";
import { asciiJson } from "./json";

/** The three form fields of a LunaNode request. `req` holds half of the key, so it must never be logged. */
export function signLunanode(
  { apiId, apiKey }: { apiId: string; apiKey: string },
  action: string,
  params: Record<string, string>,
  unixSeconds: number,
): { req: string; signature: string; nonce: string } {
  // Raw multi-byte characters have been reported to fail verification.
  const req = asciiJson({ ...params, api_id: apiId, api_partialkey: apiKey.slice(0, 64) });
  const nonce = String(unixSeconds);
  return { req, signature: createHmac("sha512", apiKey).update(`${action}/|${req}|${nonce}`).digest("hex"), nonce };
}
