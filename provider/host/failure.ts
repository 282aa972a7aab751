import type { Masking } from "../apply/masking";
import { Unfinished } from "../apply/outcome";
import { HostkitError, messageOf } from "../errors";
import { encodeFailedState } from "../state/encoding";

const LONGEST_SAVED_MESSAGE = 4000;

/** The lines that the SDK's host would print for the errors that it has been handed. */
const echoes = new Set<string>();

/** The SDK's host and the engine both print each error of `check`, `diff`, `read` and `delete`. This drops one copy. */
export function silenceEchoes(): void {
  const print = console.error.bind(console);
  console.error = (...parts: unknown[]) => {
    if (parts.length !== 1 || !echoes.has(String(parts[0]))) print(...parts);
  };
}

const NOTHING_CHANGED = / ?Nothing was changed\./g;

/** Removes "Nothing was changed" from an error if an earlier step, unknown to the declaration, did change something. */
export function correctNothingChanged(error: unknown, { hasWritten = false, deletedFirst = false }): void {
  const cause = error instanceof Unfinished ? error.cause : error;
  if (!(cause instanceof HostkitError)) return;
  if (hasWritten || deletedFirst) cause.message = cause.message.replace(NOTHING_CHANGED, "");
  if (deletedFirst)
    cause.message += "\nThe object that this one replaces has been deleted already. Undoing the change makes it anew.";
}

/** An error as the user should read it: masked, and without the stack that the SDK's host would print. */
export function forUser(error: unknown, masking?: Masking): Error {
  if (error instanceof Unfinished) {
    const shown = forUser(error.cause, masking);
    const message = shown.message.slice(0, LONGEST_SAVED_MESSAGE);
    // The SDK's host saves the resource to state from these members of the error.
    return Object.assign(shown, {
      message,
      reasons: [message],
      id: error.id,
      properties: encodeFailedState(error.type, error.stored),
    });
  }
  const expected = error instanceof HostkitError;
  const debug = !expected && process.env.HOSTKIT_DEBUG === "1" && error instanceof Error;
  const hint = expected || debug ? "" : "\nThis was not expected. HOSTKIT_DEBUG=1 shows where it happened.";
  const text = (debug ? String(error.stack) : messageOf(error)) + hint;
  const shown = new Error(masking?.error(error, text) ?? text);
  shown.stack = "";
  echoes.add(`${shown}: `);
  return shown;
}
