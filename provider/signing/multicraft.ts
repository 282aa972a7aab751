import { createHmac } from "node:crypto";

/**
 * The signed form fields, in posting order, of Multicraft and of PebbleHost's dedicated-server API, which differ only
 * in the prefix of their own three fields. Values are signed raw, not URL-encoded.
 */
export function signMulticraft(
  prefix: "_MulticraftAPI" | "_PebbleHostAPI",
  { user, key }: { user: string; key: string },
  method: string,
  params: Record<string, string>,
): [string, string][] {
  const fields: [string, string][] = [...Object.entries(params), [`${prefix}Method`, method], [`${prefix}User`, user]];
  return [...fields, [`${prefix}Key`, createHmac("sha256", key).update(fields.flat().join("")).digest("hex")]];
}
