import { HostkitError, messageOf } from "../errors";
import { redact } from "../http/redact";
import type { Declaration } from "../declaration/define";
import type { Inputs } from "../state/format";

function strings(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(strings) : [];
}

/** The values that no message may show. The engine does not mask our own text. */
export function secretsIn(declaration: Declaration, ...bags: Inputs[]): string[] {
  const always = Object.entries({ ...declaration.inputs, ...declaration.outputs }).filter(([, { secret }]) => secret);
  return bags.flatMap((bag) =>
    [...always.map(([name]) => name), ...(bag.__options?.secrets ?? [])].flatMap((name) => strings(bag[name])),
  );
}

/** An error as the user should read it: masked, and without the stack that the SDK's host would print. */
export function forUser(error: unknown, secrets: string[] = []): Error {
  const expected = error instanceof HostkitError;
  const debug = !expected && process.env.HOSTKIT_DEBUG === "1" && error instanceof Error;
  const hint = expected || debug ? "" : "\nThis was not expected. HOSTKIT_DEBUG=1 shows where it happened.";
  const shown = new Error(redact((debug ? String(error.stack) : messageOf(error)) + hint, secrets));
  shown.stack = "";
  return shown;
}
