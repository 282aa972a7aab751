import type { Sandbox } from "../../sandbox";
import type { Step } from "./program";

export interface Stage {
  /** Laid over the arguments of the stage before. */
  args: Record<string, unknown>;
  /** What the vendor must then hold for the object: a part of its entry in `held`. */
  holds: Record<string, unknown>;
}

/** One resource's case. Every row goes through the lifecycle on both engines, every dialect and every fault. */
export interface Row {
  type: string;
  /** What must exist first. Rows share a step by giving it the same name. */
  needs?: Step[];
  create: Stage;
  /** A change in place. */
  update?: Stage;
  /** A change that replaces the object. */
  replace?: Stage;
  /** Arguments that someone changes outside Pulumi. By default, the update is undone. `false`: no drift can be seen. */
  drift?: Record<string, unknown> | false;
  /** It is an action, so two stacks can each have it. */
  holdsNothing?: true;
  /** Dialect values under which this row alone cannot pass. */
  unworkable?: Record<string, unknown[]>;
  /** The dialect in which it goes through the fault matrix. */
  faultDialect?: Record<string, unknown>;
  /** Why `npm run test:live` must leave it out. Settings, which exist already, are left out anyway. */
  notLive?: string;
  /** Why `npm run test:live` takes it only with `--disruptive`. */
  disruptive?: string;
  /** What `npm run test:live` uses in place of these members, where stock panels can do less. */
  onLive?: Partial<Row>;
  /** It cannot be undone, so it is never found gone. */
  irreversible?: boolean;
  /** Undoes what destroy must leave, so that each pass of the fault matrix starts anew. */
  reset?(sandbox: Sandbox): void;
  /** What a person does after an error that asks them to look for themselves, and the options that they then add. */
  settleDoubt?(sandbox: Sandbox, operation: string): Step["opts"] | void;
  /** Throws unless something holds that must hold at every moment. The fault matrix asks at each request. */
  invariant?(sandbox: Sandbox): void;
  /** Every object of the type, straight from the simulator's state, each with its id as Pulumi has it. */
  held(sandbox: Sandbox): ({ id: string } & Record<string, unknown>)[];
}

export interface Table {
  /** The member of the sandbox that serves these rows. */
  simulator: string;
  rows: Row[];
  /** Dialect values under which the rows cannot pass. Each has a test of its own. */
  unworkable?: Record<string, unknown[]>;
  /** To save time, the dialects' values are dealt out over this many lifecycles. By default, each has its own. */
  dialectRuns?: number;
}

export const STAGES = ["create", "update", "replace"] as const;
export type StageName = (typeof STAGES)[number];

export const subjectName = (row: Row) => row.type.replace(/\W/g, "-").toLowerCase();

export function subject(row: Row, stage: StageName, more: Partial<Step> = {}): Step {
  const layers = STAGES.slice(0, STAGES.indexOf(stage) + 1).map((name) => row[name]?.args);
  return { name: subjectName(row), type: row.type, ...more, args: Object.assign({}, ...layers, more.args) };
}

export function expectedAt(row: Row, stage: StageName) {
  return STAGES.slice(0, STAGES.indexOf(stage) + 1)
    .map((name) => row[name]?.holds)
    .findLast(Boolean);
}

export function prerequisites(rows: Row[]) {
  return [...new Map(rows.flatMap(({ needs = [] }) => needs.map((step) => [step.name, step] as const))).values()];
}
