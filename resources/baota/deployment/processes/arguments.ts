import { z } from "zod";
import { textOrNumber } from "../../../../provider/declaration";
import { commandSchema } from "../arguments";

export const START_SECONDS = 120;
export const GRACE_SECONDS = 30;
/** Bash does not let these be set. */
const READ_ONLY = ["BASHOPTS", "BASH_VERSINFO", "EUID", "PPID", "SHELLOPTS", "UID"];
/** Linux starts no program with a longer variable. */
const MOST_VALUE_BYTES = 128_000;

const variableName = z
  .string()
  .regex(/^[A-Za-z_]\w*$/, "must be letters, digits and underscores, and not start with a digit")
  .refine((name) => name !== "PORT", "is ours to set: each release gets a free port")
  .refine((name) => !READ_ONLY.includes(name), "cannot be set in bash. Choose another name");

const variableValue = z
  .union([textOrNumber, z.boolean().transform(String)], "must be text, a number or a boolean")
  .refine((value) => !value.includes("\0"), "must not hold a NUL character")
  .refine((value) => Buffer.byteLength(value) <= MOST_VALUE_BYTES, "must be at most 128 kB");

export const serviceSchema = z.strictObject({
  /** A bash command that runs the application in the foreground, in the release's folder. It must listen on `$PORT`. */
  command: commandSchema,
  /** Its environment, which `beforeSwitch` and `afterSwitch` get too. The values are secret, and arrive exactly. */
  env: z.record(variableName, variableValue).optional(),
  /** How long it may take to answer and pass `healthCheck`. 120 by default. */
  startTimeoutSeconds: z.int().min(1).max(3600).optional(),
  /** How long the old process has for the requests in flight, and then again to end after SIGTERM. 30 by default. */
  graceSeconds: z.int().min(0).max(3600).optional(),
});

export interface Service {
  command: string;
  env: Record<string, string>;
  startTimeoutSeconds: number;
  graceSeconds: number;
}

export function withDefaults(given: z.output<typeof serviceSchema>): Service {
  const { command, env = {}, startTimeoutSeconds = START_SECONDS, graceSeconds = GRACE_SECONDS } = given;
  return { command, env, startTimeoutSeconds, graceSeconds };
}
