import { createHash } from "node:crypto";
import { refuse } from "../core/refusal";
import { phpJson } from "../core/text";
import type { HostdimeDialect } from "./dialects";

export function parametersOf(form: URLSearchParams): [string, string][] {
  return [...form].filter(([name]) => !name.startsWith("api_"));
}

/** The parameters as JSON, in the order posted, and then that text as a JSON string. */
function hashedParameters(form: URLSearchParams, dialect: HostdimeDialect): string {
  const encode: (text: string) => string = dialect.hashStyle === "php" ? phpJson : JSON.stringify;
  const pairs = parametersOf(form).filter(([, value]) => value !== "" || dialect.emptyValueInHash === "kept");
  // Written pair by pair, because an object would move numeric keys to the front.
  return encode(`{${pairs.map(([name, value]) => `${encode(name)}:${encode(value)}`).join(",")}}`);
}

export function authenticate(
  method: string,
  form: URLSearchParams,
  account: { keys: Map<string, string>; usedUniques: Set<string> },
  dialect: HostdimeDialect,
  nowSeconds: number,
): void {
  const field = (name: string): string => form.get(name) || refuse(`Missing parameter ${name}`);
  const [timestamp, unique] = [field("api_timestamp"), field("api_unique")];
  const privateKey = account.keys.get(field("api_key")) ?? refuse("Authentication failed");
  const text = [timestamp, unique, privateKey, method, hashedParameters(form, dialect)].join(":");
  const isFresh = Math.abs(Number(timestamp) - nowSeconds) <= dialect.allowedSkewSeconds;
  if (!isFresh || field("api_hash") !== createHash("sha256").update(text).digest("hex"))
    refuse("Authentication failed");
  if (dialect.reusedUnique === "refused" && account.usedUniques.has(unique)) refuse("Duplicate request");
  account.usedUniques.add(unique);
}
