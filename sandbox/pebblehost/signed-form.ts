import { createHmac } from "node:crypto";

export const OWNER_EMAIL = "example@pebblehost.com";

/** Both signed APIs sign each name and value but the signature's own, in the order posted. */
export function isSignedWith(
  key: string,
  form: URLSearchParams,
  signatureField: string,
  spell: (value: string) => string = String,
): boolean {
  const text = [...form].map(([name, value]) => (name === signatureField ? "" : name + spell(value))).join("");
  return form.get(signatureField) === createHmac("sha256", key).update(text).digest("hex");
}

export const emptyCollections = ["array", "object", "null", "absent"] as const;

export function emptyAs(form: (typeof emptyCollections)[number]): unknown {
  return { array: [], object: {}, null: null, absent: undefined }[form];
}
