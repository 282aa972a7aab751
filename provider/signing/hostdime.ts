import { createHash } from "node:crypto";
import { asciiJson } from "./json";

/** How `/` and non-ASCII text are written in the hash. HostDime's own clients disagree, and the server's way is unknown. */
export type HashStyle = "php" | "js";

const phpJson = (value: unknown): string => asciiJson(value).replaceAll("/", "\\/");

/** The form fields of a HostDime request, in posting order. The hash is a plain SHA-256, not an HMAC. */
export function signHostdime(
  { publicKey, privateKey }: { publicKey: string; privateKey: string },
  method: string,
  params: Record<string, string>,
  { unixSeconds, unique, style = "php" }: { unixSeconds: number; unique: string; style?: HashStyle },
): [string, string][] {
  const encode = style === "php" ? phpJson : JSON.stringify;
  const fields = Object.entries(params);
  const hashed = Object.fromEntries(fields.filter(([name]) => !name.startsWith("api_")));
  const text = [unixSeconds, unique, privateKey, method, encode(encode(hashed))].join(":");
  return [
    ...fields,
    ["api_key", publicKey],
    ["api_timestamp", String(unixSeconds)],
    ["api_unique", unique],
    ["api_hash", createHash("sha256").update(text).digest("hex")],
  ];
}
