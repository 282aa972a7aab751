import type { Cost } from "../cost";
import { type Action, type Change, isDestructive, losesData } from "../plan/changes";
import { overwritesOf, refusalsOf, uncheckedOf, warningsOf } from "../plan/findings";
import type { Plan } from "../plan/plan";
import {
  comparingEntry,
  driftEntry,
  type Entry,
  listingEntry,
  messageBlock,
  messageEntry,
  findingEntry,
} from "./entries";
import { folded, number, row, some, term } from "./text";

/** A comment that is too long drops entries from the end of this list first. */
const IMPORTANCE = [
  "error",
  "dataLoss",
  "destructive",
  "replace",
  "delete",
  "update",
  "drift",
  "stateOnly",
  "adopt",
  "create",
  "mayChange",
  "aside",
] as const;

export interface RankedEntry extends Entry {
  importance: (typeof IMPORTANCE)[number];
}

export interface Section {
  heading: string;
  lead?: string;
  columns: string[];
  entries: RankedEntry[];
  /** The whole section is collapsed, and not only its later entries. */
  aside?: boolean;
}

/** A section folds after about this many rows. */
const OPEN_ROWS = 12;

const COMPARING = ["Resource", "Argument", "Before", "After"];
const LISTING = ["Resource", "Arguments"];

/** An adoption that changes the object has a section of its own. */
type Kind = Action | "overwrite";
const kindOf = (change: Change): Kind => (overwritesOf(change)?.length ? "overwrite" : change.action);

const LAYOUT: [Kind, Omit<Section, "entries">][] = [
  ["delete", { heading: "🔴 Delete", columns: LISTING }],
  ["replace", { heading: "🟠 Replace", columns: COMPARING }],
  ["update", { heading: "🟡 Update", columns: COMPARING }],
  [
    "overwrite",
    { heading: "🟣 Adopt and overwrite", lead: "These exist already, with other values.", columns: COMPARING },
  ],
  ["create", { heading: "🟢 Create", columns: LISTING }],
  ["adopt", { heading: "🔵 Adopt", lead: "These exist already.", columns: LISTING }],
  [
    "mayChange",
    {
      heading: "⚪ May change",
      lead: "These change only if a value that is not known yet turns out to differ.",
      columns: COMPARING,
    },
  ],
  ["stateOnly", { heading: "📋 Only in Pulumi's state", columns: ["Resource", "Change"] }],
];

function importanceOf(change: Change): RankedEntry["importance"] {
  if (losesData(change)) return "dataLoss";
  if (isDestructive(change)) return "destructive";
  return kindOf(change) === "overwrite" ? "update" : change.action;
}

export function byImportance(a: RankedEntry, b: RankedEntry): number {
  return IMPORTANCE.indexOf(a.importance) - IMPORTANCE.indexOf(b.importance);
}

export function sectionsOf(plan: Plan, cost: Cost | undefined): Section[] {
  const ranked = (entries: Entry[], importance: RankedEntry["importance"]): RankedEntry[] =>
    entries.map((entry) => ({ ...entry, importance }));
  const planned = LAYOUT.map(([action, layout]) => {
    const entryOf = layout.columns === COMPARING ? comparingEntry : listingEntry;
    const changes = plan.changes.filter((change) => kindOf(change) === action);
    const entries = changes.map((change) => ({ ...entryOf(change, cost), importance: importanceOf(change) }));
    return { ...layout, entries: entries.sort(byImportance) };
  });
  const output = plan.result === "failed" && plan.errorOutput ? [messageBlock(plan.errorOutput)] : [];
  const sections: Section[] = [
    { heading: "Errors", columns: [], entries: ranked(plan.errors.map(messageEntry), "error") },
    {
      heading: "❌ What `pulumi up` would refuse",
      columns: [],
      entries: ranked(
        refusalsOf(plan).map(({ text, resource }) => findingEntry(text, [resource])),
        "error",
      ),
    },
    ...planned,
    {
      heading: "❔ Not checked",
      lead: "The vendor could not be asked about these, so `pulumi up` may still refuse them.",
      columns: [],
      entries: ranked(
        [...uncheckedOf(plan)].map(([reason, resources]) => findingEntry(reason, resources)),
        "drift",
      ),
    },
    {
      heading: "🔀 Changed outside Pulumi",
      columns: ["Resource", "Argument", "Was", "Is now", "`pulumi up`"],
      entries: ranked(plan.drift.map(driftEntry), "drift"),
    },
    {
      heading: "Error output",
      columns: [],
      entries: output.map((block) => ({ rows: [], blocks: [block], importance: "aside" })),
      aside: true,
    },
    { heading: "Warnings", columns: [], entries: ranked(warningsOf(plan).map(messageEntry), "aside"), aside: true },
  ];
  return sections.filter(({ entries }) => entries.length > 0);
}

function body(columns: string[], entries: Entry[]): string {
  const rows = entries.flatMap((entry) => entry.rows);
  const table = rows.length > 0 ? [[row(columns), row(columns.map(() => ":--")), ...rows].join("\n")] : [];
  return [...table, ...entries.flatMap((entry) => entry.blocks)].join("\n\n");
}

function openCount(entries: Entry[]): number {
  let rows = 0;
  const first = entries.findIndex((entry) => {
    const full = rows >= OPEN_ROWS;
    rows += entry.rows.length + 2 * Math.min(entry.blocks.length, 1);
    return full;
  });
  // A fold for one or two entries saves nothing.
  return first < 0 || entries.length - first <= 2 ? entries.length : first;
}

function leftOutLine(entries: Entry[]): string {
  const counts = new Map<string, number>();
  for (const { type } of entries) if (type !== undefined) counts.set(type, (counts.get(type) ?? 0) + 1);
  const types = [...counts].sort(([, a], [, b]) => b - a).map(([type, count]) => `${number(count)} ${term(type)}`);
  return `_${number(entries.length)} left out_${types.length > 0 ? `: ${some(types, 3)}` : ""}`;
}

export function renderSection({ heading, lead, columns, entries, aside }: Section, kept: Set<Entry>): string {
  const shown = entries.filter((entry) => kept.has(entry));
  const leftOut = entries.filter((entry) => !kept.has(entry));
  const label = `${heading} (${number(entries.length)})`;
  const ending = leftOut.length > 0 ? leftOutLine(leftOut) : "";
  const joined = (...parts: (string | undefined)[]): string => parts.filter(Boolean).join("\n\n");
  if (aside) return folded(label, joined(body(columns, shown), ending));

  const open = openCount(shown);
  const rest =
    shown.length > open ? folded(`${number(shown.length - open)} more`, body(columns, shown.slice(open))) : "";
  return joined(`#### ${label}`, lead, body(columns, shown.slice(0, open)), rest, ending);
}
