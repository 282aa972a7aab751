// A dynamic resource has only inputs and outputs, so all else travels among them under hidden keys. docs/architecture.md
// describes them, and they are permanent. The rest of the core sees only what is decoded here.
import type { Bag } from "../declaration/live";
import { plain } from "../declaration/values";
import type { Metadata, Options, Request, Stored } from "./format";

/** The package of every dynamic resource in Node. */
export const PACKAGE = "pulumi-nodejs";

/** What Pulumi calls a type such as `lunanode:Vm`. */
export function tokenOf(type: string): string {
  return `${PACKAGE}:dynamic/${type}`;
}

/** The only code that is stored in state. It must be the same on every machine and in every release. */
export function storedCode(type: string): string {
  return `exports.handler = () => require("pulumi-hostkit/host").providerFor(${JSON.stringify(type)});`;
}

/** A resource's inputs or outputs, as the engine has them. */
export interface Properties extends Bag {
  __provider?: string;
  __label?: string;
  __options?: Options;
  __partly?: Bag;
  __state?: Partial<Metadata>;
  __memo?: Bag;
}

export function decode(properties: Properties = {}): Stored {
  const { __label = "", __options = {}, __partly, __state = {}, __memo = {} } = properties;
  const values = Object.fromEntries(Object.entries(properties).filter(([name]) => !name.startsWith("__")));
  return { label: __label, values, options: __options, partlyKnown: __partly, metadata: __state, memo: __memo };
}

/** The engine shows the old inputs of a resource that is in state, and an empty object otherwise. */
export function decodeIfInState(properties: Properties): Request | undefined {
  return "__label" in properties ? decode(properties) : undefined;
}

const unlessEmpty = <T extends object>(members: T): T | undefined =>
  Object.values(members).some((member) => member !== undefined) ? members : undefined;

/** Leaves out `options.run`, which applies to one run only. */
export function encodeInputs(type: string, { label, values, options, partlyKnown }: Request): Properties {
  const __options = unlessEmpty({ ...options, run: undefined });
  return plain({ ...values, __partly: partlyKnown, __provider: storedCode(type), __label: label, __options });
}

export function encodeState(type: string, stored: Stored): Properties {
  return plain({ ...encodeInputs(type, stored), __state: stored.metadata, __memo: unlessEmpty(stored.memo) });
}

/** A failed operation's state travels in a gRPC header, and an oversized header would lose the id with it. */
const ROOM_IN_A_FAILURE = 24_000;

/** Leaves out the longest values, and notes which. */
export function encodeFailedState(type: string, stored: Stored): Properties {
  const state = encodeState(type, stored);
  const size = (value: unknown): number => Buffer.byteLength(JSON.stringify(value));
  for (const name of Object.keys(decode(state).values).sort((a, b) => size(state[b]) - size(state[a]))) {
    if (size(state) <= ROOM_IN_A_FAILURE) break;
    delete state[name];
    state.__state = { ...state.__state, unsaved: [...(state.__state?.unsaved ?? []), name] };
  }
  return state;
}
