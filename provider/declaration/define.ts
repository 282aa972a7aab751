// One function for each kind of resource. Each registers the declaration under its type.
import type { Connection } from "../settings";
import type { Declaration } from "./declaration";
import type { Demands, Identity, MemoShape, ObjectDefinition, SettingDefinition, SlotDefinition } from "./definition";
import type { Place } from "./live";
import type { Declared, Fields } from "./types";

type NoMemo = Record<never, never>;

/** Any definition, once the compiler has checked it. */
type Written = Partial<Omit<Declaration, "identity">> & {
  identity?: Identity<string>;
  supplement?: Declaration["detail"];
  restore?: Declaration["delete"];
};

const declarations = new Map<string, Declaration>();

function identityOf(identity: Identity<string>): Declaration["identity"] {
  if (Array.isArray(identity)) return { by: identity, lasting: identity, anonymous: false, idMayChange: false };
  const { anonymous, by = anonymous ?? [], lasting = by, idMayChange = false } = identity;
  return { by, lasting, anonymous: anonymous !== undefined, idMayChange };
}

function register<I, O>(kind: Declaration["kind"], definition: object): Declared<I, O> {
  const { identity = [], supplement, restore, ...written } = definition as Written;
  const declaration = {
    kind,
    outputs: {},
    memo: {},
    list: async () => [],
    detail: supplement,
    delete: restore,
    ...written,
    identity: identityOf(identity),
    detailIsWhole: written.detail !== undefined,
  } as Declaration;
  declarations.set(declaration.type, declaration);
  return declaration as unknown as Declared<I, O>;
}

export function defineObject<
  Api extends Connection,
  I extends Fields,
  Listed,
  O = unknown,
  P extends Place = Place,
  Detail = unknown,
  Memo extends MemoShape = NoMemo,
>(
  definition: ObjectDefinition<Api, I, O, P, Listed, Detail, Memo> & NoInfer<Demands<I>>,
): Declared<NoInfer<I>, NoInfer<O>> {
  return register("object", definition);
}

export function defineSetting<
  Api extends Connection,
  I extends Fields,
  Listed,
  O = unknown,
  P extends Place = Place,
  Detail = unknown,
  Memo extends MemoShape = NoMemo,
>(definition: SettingDefinition<Api, I, O, P, Listed, Detail, Memo>): Declared<NoInfer<I>, NoInfer<O>> {
  return register("setting", definition);
}

export function defineSlot<
  Api extends Connection,
  I extends Fields,
  P extends Place,
  O = unknown,
  Detail = unknown,
  Memo extends MemoShape = NoMemo,
>({ id, ...definition }: SlotDefinition<Api, I, O, P, Detail, Memo>): Declared<NoInfer<I>, NoInfer<O>> {
  // Every place has the slot, so `discover` does not offer it.
  return register("slot", { ...definition, list: async () => [{ id, vendorCreated: true }] });
}

/** The declarations loaded so far, by type. */
export function declared(): ReadonlyMap<string, Declaration> {
  return declarations;
}
