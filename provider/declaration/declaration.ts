// The one form in which the lifecycle handles every kind of definition, with the specific types erased.
import type { z } from "zod";
import type { Connection } from "../settings";
import type { CommandLoader } from "./commands";
import type { ChangeSummary, Common, Passing } from "./definition";
import type { Bag, Live, Place } from "./live";
import type { Context, ObjectRun, SettingRun } from "./run";
import type { Fields, OutputFields } from "./types";

type Notes = Record<string, z.ZodType>;

export type AnyContext = Context<Fields, OutputFields, Place, Notes>;
export type AnyRun = ObjectRun<Fields, OutputFields, Place, Live, Notes> &
  SettingRun<Fields, OutputFields, Place, Live, Notes>;

export interface Declaration extends Common<Connection, Fields, OutputFields, Place, Notes> {
  kind: "object" | "setting" | "slot";
  outputs: OutputFields;
  memo: Notes;
  identity: { by: string[]; lasting: string[]; anonymous: boolean; idMayChange: boolean };
  list(api: Connection, parent: Place): Promise<Live[]>;
  find?(api: Connection, parent: Place, id: string): Promise<Live | undefined>;
  /** The definition's `detail` or its `supplement`. */
  detail?(api: Connection, listed: Live, context: AnyContext): Promise<Partial<Live>>;
  detailIsWhole: boolean;
  passing?: Passing<Connection, Fields, Live, AnyRun>;
  precheck?(api: Connection, live: Live | undefined, wanted: Bag, run: AnyRun): unknown;
  create?(api: Connection, wanted: Bag, run: AnyRun): Promise<string | void>;
  converge?(api: Connection, live: Live, wanted: Bag, run: AnyRun): Promise<unknown>;
  preview?(api: Connection, live: Live | undefined, wanted: Bag, run: AnyRun): Promise<ChangeSummary>;
  commands?: CommandLoader<Connection, Live, AnyRun>;
  /** The definition's `delete` or its `restore`. */
  delete?(api: Connection, live: Live, run: AnyRun): Promise<unknown>;
}
