import { z } from "zod";
import { parsedBy, setOf, textOrNumber, unixText } from "../../../../provider/declaration";
import { canonicalCron } from "../../../../provider/text/cron";

export const START_SECONDS = 120;
export const GRACE_SECONDS = 30;
/** Bash does not let these be set. */
const READ_ONLY = ["BASHOPTS", "BASH_VERSINFO", "EUID", "PPID", "SHELLOPTS", "UID"];
/** Linux starts no program with a longer variable. */
const MOST_VALUE_BYTES = 128_000;

export const commandSchema = z
  .string()
  .overwrite(unixText)
  .trim()
  .min(1)
  .max(100_000)
  .refine((command) => !command.includes("\0"), "must not hold a NUL character");

const variableName = z
  .string()
  .regex(/^[A-Za-z_]\w*$/, "must be letters, digits and underscores, and not start with a digit")
  .refine((name) => name !== "PORT", "is ours to set: each release gets a free port")
  .refine((name) => !READ_ONLY.includes(name), "cannot be set in bash. Choose another name");

const variableValue = z
  .union([textOrNumber, z.boolean().transform(String)], "must be text, a number or a boolean")
  .refine((value) => !value.includes("\0"), "must not hold a NUL character")
  .refine((value) => Buffer.byteLength(value) <= MOST_VALUE_BYTES, "must be at most 128 kB");

export const envSchema = z.record(variableName, variableValue);

function pathPrefix(typed: string): string {
  const path = `/${typed.trim().replace(/^\/+|\/+\*{0,2}$/g, "")}`;
  if (path === "/") throw new Error("must not be /. Leave paths out to give the service the whole site");
  if (!/^(\/(?!\.\.?(\/|$))[\w.~@:+-]+)+$/.test(path))
    throw new Error("must be the start of a path, such as /api, in letters, digits and . _ ~ @ : + -");
  if (path.startsWith("/.well-known/acme-challenge")) throw new Error("is where the panel renews certificates");
  return path;
}

export const serviceSchema = z.strictObject({
  /** A bash command that runs the application in the foreground, in the release's folder. It must listen on `$PORT`. */
  command: commandSchema,
  /** Its environment, which `beforeSwitch` and `afterSwitch` get too. The values are secret, and arrive exactly. */
  env: envSchema.optional(),
  /** The service gets only these paths and all below them, such as `/api`. nginx serves the rest from `documentRoot`. */
  paths: setOf(parsedBy(pathPrefix)).optional(),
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
  paths?: string[];
}

export function withDefaults(given: z.output<typeof serviceSchema>): Service {
  const { command, env = {}, startTimeoutSeconds = START_SECONDS, graceSeconds = GRACE_SECONDS } = given;
  return { command, env, startTimeoutSeconds, graceSeconds, ...(given.paths?.length && { paths: given.paths }) };
}

const WORKER_START_SECONDS = 5;
const MOST_PROCESSES = 100;

const plainWord = z
  .string()
  .regex(/^[A-Za-z0-9][\w-]{0,39}$/, "must be a plain word: up to 40 letters, digits, - and _");
/** The ledger holds these for every kept release. */
const shortCommand = commandSchema.max(4000);

const worker = z.strictObject({
  /** A bash command that keeps running in the foreground, in the release's folder. */
  command: shortCommand,
  /** How many of it run. 1 by default, and 0 pauses it. */
  count: z.int().min(0).max(MOST_PROCESSES).optional(),
  /** How long it has to finish its job after SIGTERM, before it is killed. 30 by default. */
  graceSeconds: z.int().min(0).max(3600).optional(),
  /** How long it must stay up for the release to count as good. 5 by default. */
  startSeconds: z.int().min(1).max(600).optional(),
});

export const workersSchema = z.record(plainWord, z.union([shortCommand, worker]));

export const schedulesSchema = z.record(
  plainWord,
  z.strictObject({
    /** When it runs, by the server's clock: five fields as in a crontab, or a word such as `@daily`. */
    cron: parsedBy(canonicalCron),
    /** A bash command. It runs in the folder of the release that is live. */
    command: shortCommand,
  }),
);

type Worker = Record<"count" | "graceSeconds" | "startSeconds", number> & { command: string };

export function workersWithDefaults(given: z.output<typeof workersSchema> = {}): Record<string, Worker> {
  const entries = Object.entries(given).map(([name, written]) => {
    const {
      command,
      count = 1,
      graceSeconds = GRACE_SECONDS,
      startSeconds = WORKER_START_SECONDS,
    } = typeof written === "string" ? { command: written } : written;
    return [name, { command, count, graceSeconds, startSeconds }];
  });
  return Object.fromEntries(entries);
}

export function workersProblem(given: z.output<typeof workersSchema> | undefined): string | undefined {
  const total = Object.values(workersWithDefaults(given)).reduce((sum, { count }) => sum + count, 0);
  return total > MOST_PROCESSES ? `has ${total} processes in all, and the limit is ${MOST_PROCESSES}` : undefined;
}
