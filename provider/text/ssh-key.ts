// SSH public keys as people have them: a .pub file, a line wrapped by a terminal, or what PuTTYgen saves.

import { encodingFault } from "./encodings";
import { looksLikePath, pemKind } from "./pem";

const PRIVATE = /PRIVATE KEY|PuTTY-User-Key-File/;

/** Stands in for a private key that was given by mistake, so that no error shows it. */
export function withoutPrivateKey(given: unknown): unknown {
  return typeof given === "string" && PRIVATE.test(given.replaceAll("\0", "")) ? "[a PRIVATE KEY]" : given;
}

/** The key's type, if the text is a whole key: strings with their lengths, of which the first is the type. */
function typeOf(base64: string): string | undefined {
  if (!/^[A-Za-z0-9+/]+={0,2}$/.test(base64) || base64.length % 4 !== 0) return undefined;
  const bytes = Buffer.from(base64, "base64");
  const parts: Buffer[] = [];
  let at = 0;
  while (at + 4 <= bytes.length) parts.push(bytes.subarray(at + 4, (at += 4 + bytes.readUInt32BE(at))));
  const type = parts[0]?.toString() ?? "";
  return at === bytes.length && parts.length >= (type === "ssh-ed25519" ? 2 : 3) ? type : undefined;
}

/** RFC 4716: header lines, which a backslash continues, and then the key. */
function fromBlock(block: string): string {
  const lines = block.replace(/\\\r?\n/g, "").split(/\r?\n/);
  const body = lines.filter((text) => !/^\s*----|:/.test(text)).join(" ");
  const comment = /^\s*Comment: *"?(.*?)"?\s*$/im.exec(lines.join("\n"))?.[1] ?? "";
  return `${typeOf(body.replace(/\s/g, "")) ?? "ssh-unknown"} ${body} ${comment}`;
}

function whyNotAPublicKey(text: string): string {
  const example = "`ssh-ed25519 AAAA... me@laptop`";
  if (text === "") return "is empty";
  if (/BEGIN (RSA )?PUBLIC KEY/.test(text))
    return "is a public key in PEM. Convert it with `ssh-keygen -i -m PKCS8 -f FILE`";
  if (pemKind(text)) return `must be an SSH public key, but is ${pemKind(text)}`;
  if (/(^|\s)(SHA256:|MD5:)|^([0-9a-f]{2}:){15}/i.test(text))
    return `is a key's fingerprint. Give the key itself, such as ${example}`;
  if (/^AAAA/.test(text)) return `lacks the key's type at its start, as in ${example}`;
  if (/(ssh|ecdsa|sk)-\S+\s+AAAA/.test(text))
    return "has something before the key's type, such as quotes, a host name or the options of authorized_keys. Leave that out";
  return `must be a public key's text, such as ${example}${looksLikePath(text) ? ", and not its file's name" : ""}`;
}

/** One OpenSSH line: type, key and comment. Throws, with the reason, on anything else. */
export function sshPublicKey(typed: string): string {
  if (typed.length > 20_000) throw new Error("must have at most 20000 characters");
  if (PRIVATE.test(typed)) throw new Error("is a private key. Give the public one, from the file that ends in .pub");
  const encoding = encodingFault(typed, "and no public key's text. Give the file that ends in .pub");
  if (encoding) throw new Error(encoding);
  const [type = "", ...words] = (/BEGIN SSH2 PUBLIC KEY/.test(typed) ? fromBlock(typed) : typed).trim().split(/\s+/);
  if (!/^(ssh|ecdsa|sk)-/.test(type)) throw new Error(whyNotAPublicKey(typed.trim()));
  const length = words.findIndex((_, last) => typeOf(words.slice(0, last + 1).join("")) === type) + 1;
  if (length === 0) throw new Error("is cut short or damaged. Copy the whole line again");
  const comment = words.slice(length);
  if (comment.some((word) => typeOf(word) !== undefined))
    throw new Error("holds several keys. Declare each on its own");
  return [type, words.slice(0, length).join(""), ...comment].join(" ");
}

/** A key without its comment. */
export function keyMaterial(key: string): string {
  return key.trim().split(/\s+/, 2).join(" ");
}
