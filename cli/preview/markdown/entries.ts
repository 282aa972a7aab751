// What is written about one resource. An entry is shown whole or not at all, so each has a bounded size.
import type { Cost } from "../cost";
import { SECRET } from "../input/document";
import type { ArgumentChange } from "../plan/arguments";
import { type Change, losesData, type Remark } from "../plan/changes";
import { type Difference, pathText } from "../plan/differences";
import type { Drift } from "../plan/drift";
import { outlineOf, overwritesOf } from "../plan/findings";
import type { Message } from "../plan/messages";
import type { Resource } from "../plan/resource";
import { outlineBlocks } from "./outline";
import { code, counted, dollars, excerpt, fence, folded, name, row, some, term } from "./text";
import { textDiff, valueCell, valueCells } from "./values";

export interface Entry {
  /** Its rows in the section's table. */
  rows: string[];
  /** What follows the table. */
  blocks: string[];
  /** The resource's type, to say what was left out. */
  type?: string;
}

const MOST_ROWS = 20;
const MOST_LISTED_ARGUMENTS = 10;
const MOST_TEXT_DIFF_BYTES = 20_000;
const LONGEST_OPEN_DIFF = 16;
const MOST_MESSAGE_LINES = 30;
const LAST_MESSAGE_LINES = 10;
const MOST_SENTENCES = 5;
const LONGEST_MESSAGE = 6000;

const REMARKS: Record<Remark, string> = {
  mayBeReplaced: "**May be replaced**",
  deletedFirst: "Deletes before it creates",
  oldOneRetained: "The old one is kept (`retainOnDelete`)",
  replacedOnRequest: "No argument forces it",
  leftOver: "Left by an unfinished replacement",
  retained: "No longer managed, but not deleted (`retainOnDelete`)",
  adoptedElsewhere: "Not deleted: another resource adopts it",
  released: "No longer managed, only read",
  added: "Added",
  removed: "Removed",
  protected: "Protection is turned on",
  unprotected: "**Protection is turned off**",
  unfinished: "Finishes an operation that failed",
  someSecret: "A secret changed",
  providerCode: "Its provider's code changed",
  nothingVisible: "No argument differs visibly",
  revertsDrift: "Overwrites a change made outside Pulumi",
  deletedOutside: "Was deleted outside Pulumi",
};

export function title({ type, name: own, parent }: Resource): string {
  return `${term(type)} **${name(own)}**${parent === undefined ? "" : ` in ${name(parent)}`}`;
}

function lossWarning(change: Change): string[] {
  if (!losesData(change)) return [];
  return [`⚠️ **Its ${change.loss} ${change.remarks.includes("mayBeReplaced") ? "may be" : "is"} lost**`];
}

function adoptionNote(change: Change): string[] {
  if (change.action !== "adopt" || !change.resource.declaration || change.findings?.refusal) return [];
  const overwrites = overwritesOf(change);
  if (!overwrites) return ["What it overwrites was not checked"];
  return overwrites.length > 0 ? [] : ["It is as declared already"];
}

function notesOn(change: Change, cost: Cost | undefined): string[] {
  const usd = cost?.get(change);
  return [
    ...lossWarning(change),
    ...(change.adoptedId === undefined ? [] : [`Adopts ${name(change.adoptedId)}`]),
    ...adoptionNote(change),
    ...change.remarks.map((remark) => REMARKS[remark]),
    ...(change.note && change.action !== "mayChange" ? [change.note] : []),
    ...(usd ? [`${dollars(usd)} a month`] : []),
    ...(outlineOf(change)?.notes ?? []),
    ...(change.findings?.refusal ? ["❌ **Will be refused**"] : []),
  ];
}

function origin({ waitsFor = [] }: ArgumentChange): string {
  return waitsFor.length > 0 ? `, from ${some(waitsFor.map(name), 2)}` : "";
}

function argumentCells(change: ArgumentChange, replacement: "certain" | "possible"): string[] {
  const [before, after] = valueCells(change);
  const path = term(pathText(change.path));
  const cause = replacement === "certain" ? "**forces replacement**" : "may force replacement";
  const generated = change.follows ? " _(generated)_" : "";
  const argument = path + (change.forces ? `<br>${cause}` : generated);
  if (change.before !== SECRET || change.after !== SECRET) return [argument, before, after + origin(change)];
  return [argument, before, change.unconfirmed ? "_secret, may have changed_" : "_secret, **changed**_"];
}

function textDiffs(resource: Resource, differences: Difference[]): string[] {
  const blocks = differences.slice(0, MOST_ROWS).flatMap((difference) => {
    const diff = textDiff(difference);
    if (!diff) return [];
    const body = diff.lines > LONGEST_OPEN_DIFF ? folded("Changed lines", diff.block) : diff.block;
    return [`${name(pathText(difference.path))} of ${title(resource)}\n\n${body}`];
  });
  let bytes = 0;
  const shown = blocks.filter((block) => (bytes += Buffer.byteLength(block)) <= MOST_TEXT_DIFF_BYTES);
  const rest = blocks.length - shown.length;
  return rest > 0 ? [...shown, `_The lines of ${counted(rest, "more text")} are left out._`] : shown;
}

function tableRows(heading: string, lines: string[][], columns: number): string[] {
  const rest = lines.length - MOST_ROWS;
  const shown = rest > 0 ? [...lines.slice(0, MOST_ROWS), [`_and ${counted(rest, "more change")}_`]] : lines;
  return (shown.length > 0 ? shown : [[]]).map((cells, index) =>
    row([index === 0 ? heading : "", ...Array.from({ length: columns }, (_, column) => cells[column] ?? "")]),
  );
}

/** A row for each argument that changes: before and after. */
export function comparingEntry(change: Change, cost: Cost | undefined): Entry {
  const replacement = change.remarks.includes("mayBeReplaced") ? "possible" : "certain";
  const compared = overwritesOf(change) ?? change.arguments;
  const lines = [
    ...(change.otherReasons ?? []).map((reason) => [`${term(reason)}<br>**forces replacement**`]),
    ...compared.map((argument) => argumentCells(argument, replacement)),
  ];
  return {
    rows: tableRows([title(change.resource), ...notesOn(change, cost)].join("<br>"), lines, 3),
    blocks: [...textDiffs(change.resource, compared), ...outlineBlocks(title(change.resource), outlineOf(change))],
    type: change.resource.type,
  };
}

/** One row, with the arguments in a line. */
export function listingEntry(change: Change, cost: Cost | undefined): Entry {
  const listed = change.arguments.map(
    (argument) => `${term(pathText(argument.path))} ${valueCell(argument.after ?? argument.before)}${origin(argument)}`,
  );
  const [heading, notes] = [title(change.resource), notesOn(change, cost)];
  const cells =
    change.action === "stateOnly"
      ? [heading, notes.join("<br>")]
      : [[heading, ...notes].join("<br>"), some(listed, MOST_LISTED_ARGUMENTS, " · ")];
  return { rows: [row(cells)], blocks: outlineBlocks(heading, outlineOf(change)), type: change.resource.type };
}

export function driftEntry({ resource, deleted, differences, change }: Drift): Entry {
  const fate = (overwritten: boolean): string => {
    if (change?.action === "delete") return "Deletes it";
    return overwritten ? "**Overwrites it**" : "Leaves it";
  };
  const remade = change?.action === "adopt" ? "**Fails**, until `import` is removed" : "**Makes it again**";
  const lines = deleted
    ? [["", "", "**Deleted**", change ? remade : "Leaves it"]]
    : differences.map((difference) => [
        term(pathText(difference.path)),
        ...valueCells(difference),
        fate(difference.overwritten),
      ]);
  return { rows: tableRows(title(resource), lines, 4), blocks: textDiffs(resource, differences), type: resource.type };
}

/** Keeps both ends of a long message, because some tools give the cause first and others last. */
export function messageBlock(text: string): string {
  const lines = text.split("\n");
  const rest = lines.length - MOST_MESSAGE_LINES;
  if (rest > 1) lines.splice(MOST_MESSAGE_LINES - LAST_MESSAGE_LINES, rest, `… ${counted(rest, "more line")} …`);
  const room = Math.floor(LONGEST_MESSAGE / lines.length);
  return fence(
    lines.map((line) => excerpt(line, room)),
    "text",
  );
}

export function messageEntry({ text, resource }: Message): Entry {
  return { rows: [], blocks: [`${resource ? `${title(resource)}\n\n` : ""}${messageBlock(text)}`] };
}

/** A few sentences, in code spans: on a phone those wrap, where a fence has to be scrolled. */
function sentences(text: string): string {
  const lines = text.split("\n").filter((line) => line.trim() !== "");
  return lines.length > MOST_SENTENCES
    ? messageBlock(text)
    : lines.map((line) => code(excerpt(line, 1000))).join("<br>");
}

export function findingEntry(text: string, resources: Resource[]): Entry {
  return { rows: [], blocks: [`${some(resources.map(title), 5)}\n\n${sentences(text)}`] };
}
