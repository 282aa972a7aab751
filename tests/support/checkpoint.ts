// Reads a stack's state from the local backend's file. `pulumi stack export --show-secrets` gives the same, but starts
// the engine and derives the passphrase's key each time, which takes half a second.
import { createDecipheriv, pbkdf2Sync } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { LocalStack } from "../../scripts/local-stack";

const TAG_BYTES = 16;
const keys = new Map<string, Buffer>();

/** Pulumi writes both a salt and a secret as `v1:` and fields in base64. */
const fieldsOf = (text: string) =>
  text
    .split(":")
    .slice(1)
    .map((field) => Buffer.from(field, "base64"));

function decrypt(ciphertext: string, salt: string, passphrase: string) {
  if (!keys.has(salt)) keys.set(salt, pbkdf2Sync(passphrase, fieldsOf(salt)[0], 1_000_000, 32, "sha256"));
  const [nonce, sealed] = fieldsOf(ciphertext);
  const decipher = createDecipheriv("aes-256-gcm", keys.get(salt), nonce).setAuthTag(sealed.subarray(-TAG_BYTES));
  return Buffer.concat([decipher.update(sealed.subarray(0, -TAG_BYTES)), decipher.final()]).toString();
}

/** The stack's resources, with each secret replaced by its value. */
export function resourcesIn(stack: LocalStack) {
  const projects = join(stack.scratch, "state", ".pulumi", "stacks");
  const [project] = readdirSync(projects);
  const text = readFileSync(join(projects, project, `${stack.name}.json`), "utf8");
  const salt = JSON.parse(text).checkpoint.latest?.secrets_providers?.state?.salt;
  const reveal = (_key, value) => {
    if (value?.ciphertext === undefined) return value;
    return JSON.parse(decrypt(value.ciphertext, salt, stack.env.PULUMI_CONFIG_PASSPHRASE), reveal);
  };
  return JSON.parse(text, reveal).checkpoint.latest?.resources ?? [];
}
