// What a reviewer reads first. It is never cut.
import type { Cost } from "../cost";
import type { Subject } from "../input/source";
import { type Action, type Change, losesData } from "../plan/changes";
import { outcomeOf, refusalsOf } from "../plan/findings";
import type { Plan, Result } from "../plan/plan";
import { title } from "./entries";
import { counted, dollars, name, number, some, term } from "./text";

const SIGNS: Record<Result, string> = { unchanged: "✅", changes: "🟡", destructive: "🔴", failed: "❌" };

const TOTALS: [Action, string][] = [
  ["delete", "to delete"],
  ["replace", "to replace"],
  ["update", "to update"],
  ["create", "to create"],
  ["adopt", "to adopt"],
  ["mayChange", "may change"],
  ["stateOnly", "only in state"],
];

const mayBeReplaced = ({ remarks }: Change): boolean => remarks.includes("mayBeReplaced");

export function totals({ result, changes, drift }: Plan): string {
  if (result === "failed") return "Preview failed";
  const planned = TOTALS.flatMap(([action, words]) => {
    const these = changes.filter((change) => change.action === action);
    const risky = these.filter(mayBeReplaced).length;
    const risk = risky > 0 ? ` (${number(risky)} may be replaced)` : "";
    return these.length > 0 ? [`${number(these.length)} ${words}${risk}`] : [];
  });
  const outside = drift.length > 0 ? `; ${number(drift.length)} changed outside Pulumi` : "";
  return (planned.join(", ") || "No changes") + outside;
}

export function verdict(plan: Plan, { project, stack }: Subject): string {
  const subject = [project, stack].filter(Boolean).join("/");
  const refused = refusalsOf(plan).length;
  const doubts = refused > 0 ? `; ${number(refused)} would be refused` : "";
  return `### ${SIGNS[outcomeOf(plan)]} ${subject && `${name(subject)}: `}${totals(plan)}${doubts}`;
}

export function alert(kind: "CAUTION" | "WARNING" | "NOTE", lines: string[]): string {
  return [`[!${kind}]`, ...lines].map((line) => `> ${line}`.trimEnd()).join("\n");
}

function lossLines(words: string, changes: Change[]): string[] {
  if (changes.length === 0) return [];
  const items = changes.map((change) => {
    const forcing = new Set(change.arguments.filter(({ forces }) => forces).map(({ path }) => name(path[0])));
    const cause = some([...forcing], 3);
    if (change.action === "delete") return `${title(change.resource)} is deleted`;
    if (mayBeReplaced(change)) return `${title(change.resource)} is replaced if ${cause} changes`;
    return `${title(change.resource)} is replaced${cause && ` because of ${cause}`}`;
  });
  return [`**${words}**`, ...`- ${some(items, 5, "\n- ")}`.split("\n"), ""];
}

export function dangers({ result, changes }: Plan): string[] {
  if (result === "failed") return ["There is no plan to review: what `pulumi up` would do is not known."];
  const losing = changes.filter(losesData);
  const unjudged = changes.filter(({ loss }) => loss === "unknown");
  const types = [...new Set(unjudged.map(({ resource }) => term(resource.type)))];
  const lines = [
    ...lossLines(
      "Data will be lost",
      losing.filter((change) => !mayBeReplaced(change)),
    ),
    ...lossLines("Data may be lost", losing.filter(mayBeReplaced)),
    ...(types.length > 0 ? [`Check whether what is deleted or replaced holds data: ${some(types, 3)}.`, ""] : []),
  ];
  return lines.length > 0 ? [alert(losing.length > 0 ? "CAUTION" : "WARNING", lines.slice(0, -1))] : [];
}

export function costLine(cost: Cost | undefined): string[] {
  if (!cost) return [];
  const prices = [...cost.values()].filter((usd) => usd !== undefined);
  const unpriced = [...cost].filter(([, usd]) => usd === undefined).map(([{ resource }]) => name(resource.name));
  const billed = [...new Set([...cost.keys()].flatMap(({ resource }) => resource.declaration ?? []))];
  const kinds = billed.map(({ api, billing }) => `${api.title} ${billing?.noun}s`).join(" and ");
  const noun = (billed.length === 1 && billed[0]?.billing?.noun) || "resource";
  const missing = `${counted(unpriced.length, noun)} without a known price (${some(unpriced, 3)})`;
  if (prices.length === 0) return [`**Monthly cost:** not known, for ${missing}.`];
  const sum = prices.reduce((a, b) => a + b, 0);
  const amount = Math.abs(sum) < 0.005 ? "no change" : dollars(sum);
  return [
    `**Monthly cost: ${amount}** for ${kinds}, at list prices${unpriced.length > 0 ? `, not counting ${missing}` : ""}.`,
  ];
}
