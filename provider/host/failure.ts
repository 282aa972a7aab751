import { Unfinished } from "../apply/outcome";
import { HostkitError, messageOf } from "../errors";
import { redact } from "../http/redact";

const LONGEST_SAVED_MESSAGE = 4000;

/** An error as the user should read it: masked, and without the stack that the SDK's host would print. */
export function forUser(error: unknown, secrets: string[] = []): Error {
  if (error instanceof Unfinished) {
    const shown = forUser(error.cause, secrets);
    const message = shown.message.slice(0, LONGEST_SAVED_MESSAGE);
    // From these members the SDK's host saves the resource.
    return Object.assign(shown, { message, reasons: [message], id: error.id, properties: error.entry });
  }
  const expected = error instanceof HostkitError;
  const debug = !expected && process.env.HOSTKIT_DEBUG === "1" && error instanceof Error;
  const hint = expected || debug ? "" : "\nThis was not expected. HOSTKIT_DEBUG=1 shows where it happened.";
  const shown = new Error(redact((debug ? String(error.stack) : messageOf(error)) + hint, secrets));
  shown.stack = "";
  return shown;
}
