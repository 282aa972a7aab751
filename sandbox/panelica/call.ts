import { randomUUID } from "node:crypto";
import type { Reply, World } from "../core/simulator";
import type { PanelicaDialect } from "./dialects";
import type { PanelicaState, Row } from "./state";

export interface Call {
  world: World;
  dialect: PanelicaDialect;
  state: PanelicaState;
  listCap: number;
  /** The route's `{id}`. */
  id: string;
  query: URLSearchParams;
  body: Record<string, unknown>;
}

/** A handler that returns nothing succeeds without `data`. */
export type Handler = (call: Call) => Reply | void;
export type Routes = Record<string, { scope: string; handler: Handler }>;

/** Routes that need `family:read`, `family:write` or `family:delete`, by their method. */
export function scoped(family: string, handlers: Record<string, Handler>): Routes {
  return Object.fromEntries(
    Object.entries(handlers).map(([route, handler]) => {
      const change = route.startsWith("DELETE") ? "delete" : "write";
      const access = route.startsWith("GET") ? "read" : change;
      return [route, { scope: `${family}:${access}`, handler }];
    }),
  );
}

export function add<Item extends Row>(rows: Map<string, Item>, fields: NoInfer<Omit<Item, "id">>): Item {
  const row = { id: randomUUID(), ...fields } as Item;
  rows.set(row.id, row);
  return row;
}

export function sameText(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

/** The value of an omitted `ttl` or `quota_mb`. */
export function omittedNumber({ dialect }: Call, panelDefault: number): number {
  return dialect.omittedNumber === "zero" ? 0 : panelDefault;
}

/** Applies a PATCH. `resetTo` holds what each key falls back to on a panel that does not keep omitted ones. */
export function patch<Item extends object>(
  { dialect }: Call,
  row: Item,
  sent: Partial<Item>,
  resetTo: Partial<Item>,
): Item {
  return Object.assign(row, dialect.omittedPatchKey === "reset" ? resetTo : {}, sent);
}
