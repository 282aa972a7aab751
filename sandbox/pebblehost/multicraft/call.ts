import { Refusal, refuse } from "../../core/refusal";
import type { World } from "../../core/simulator";
import { unescapeHtml } from "../../core/text";
import { emptyAs } from "../signed-form";
import type { MulticraftDialect } from "./dialects";
import type { MulticraftState, Server, User } from "./state";

export interface Panel {
  world: World;
  dialect: MulticraftDialect;
  state: MulticraftState;
  /** Each kind of record has its own sequence. */
  nextId: Record<"schedules" | "commands" | "players" | "databases", () => number>;
}

export interface Call {
  panel: Panel;
  user: User;
  form: URLSearchParams;
}

/** Each gives the reply's `data`. Nothing gives `[]`. */
export type Methods = Record<string, (call: Call) => object | void>;

/** A failure whose `errors` is not one sentence. */
export class DetailedRefusal extends Refusal {
  constructor(readonly errors: Record<string, string[]>[]) {
    super(JSON.stringify(errors));
  }
}

export function argument({ form }: Call, name: string, fallback?: string): string {
  return unescapeHtml(form.get(name) ?? fallback ?? refuse("Your request is invalid."));
}

export function isStock({ panel }: Call): boolean {
  return panel.dialect.panel === "stock";
}

export function ownedServer(call: Call, id: number): Server | undefined {
  const { panel, user } = call;
  const server = panel.state.servers.get(id);
  if (server?.suspended && (isStock(call) || panel.dialect.suspendedServer === "hidden")) return undefined;
  return server?.ownerId === user.id ? server : undefined;
}

/** Someone else's server looks just like one that has gone. */
export function serverOf(call: Call, name = "server_id"): Server {
  return ownedServer(call, Number(argument(call, name))) ?? refuse("Server not found");
}

/** An object of id to name. */
export function listing({ panel }: Call, records: { id: number; name: string }[]): unknown {
  if (records.length === 0) return emptyAs(panel.dialect.emptyCollection);
  return Object.fromEntries(records.map(({ id, name }) => [id, name]));
}

export function nowSeconds(panel: Panel): number {
  return Math.floor(panel.world.clock.now() / 1000);
}
