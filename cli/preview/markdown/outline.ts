// What a release or an upload does, beside its arguments: its files and its commands.
import type { FileChanges, ChangeSummary } from "../../../provider/declaration/definition";
import { counted, excerpt, fence, folded, literal, number } from "./text";

const MOST_GROUPS = 8;
/** The groups share this many file names, but each shows at least three. */
const MOST_NAMES = 36;
const LONGEST_PATH = 120;
const MOST_COMMAND_LINES = 40;
const LONGEST_OPEN = 16;

const SIGNS = { added: "+", changed: "!", removed: "-" } as const;
type Kind = keyof typeof SIGNS;
const KINDS: Kind[] = ["added", "changed", "removed"];

const summaryOf = (files: FileChanges): string =>
  KINDS.filter((kind) => files[kind].length > 0)
    .map((kind) => `${number(files[kind].length)} ${kind}`)
    .join(", ");

const sizeOf = (files: FileChanges): number => KINDS.reduce((sum, kind) => sum + files[kind].length, 0);

/** The end of a long path says the most. */
const shownPath = (path: string): string =>
  literal(excerpt(path, LONGEST_PATH, Math.max(0, path.length - LONGEST_PATH)));

/** By the first two folders of their paths, the largest group first. */
function grouped(files: FileChanges): [folder: string, files: FileChanges][] {
  const groups = new Map<string, FileChanges>();
  for (const kind of KINDS) {
    for (const path of files[kind]) {
      const folder = `${path.split("/").slice(0, -1).slice(0, 2).join("/") || "."}/`;
      const group = groups.get(folder) ?? { added: [], changed: [], removed: [] };
      groups.set(folder, group);
      group[kind].push(path);
    }
  }
  return [...groups].sort(([a, these], [b, those]) => sizeOf(those) - sizeOf(these) || (a < b ? -1 : 1));
}

function fileLines(files: FileChanges): string[] {
  const groups = grouped(files);
  const fits = sizeOf(files) <= MOST_NAMES;
  const shown = fits ? groups : groups.slice(0, MOST_GROUPS);
  const lines = shown.flatMap(([folder, group]) => {
    const kinds = KINDS.filter((kind) => group[kind].length > 0);
    const each = fits ? Infinity : Math.max(1, Math.floor(MOST_NAMES / shown.length / kinds.length));
    const names = kinds.flatMap((kind) =>
      group[kind]
        .toSorted()
        .slice(0, each)
        .map((path) => `${SIGNS[kind]} ${shownPath(path)}`),
    );
    const rest = sizeOf(group) - names.length;
    const heading = sizeOf(files) > LONGEST_OPEN ? [`@@ ${shownPath(folder)} ${summaryOf(group)} @@`] : [];
    return [...heading, ...names, ...(rest > 0 ? [`  … and ${number(rest)} more`] : [])];
  });
  const others = groups.slice(shown.length);
  const left = others.reduce((sum, [, group]) => sum + sizeOf(group), 0);
  return left > 0 ? [...lines, `@@ ${counted(left, "more file")} in ${counted(others.length, "folder")} @@`] : lines;
}

function commandLines(commands: NonNullable<ChangeSummary["commands"]>): string[] {
  const lines = commands.flatMap(({ when, text }, index) => [
    ...(commands[index - 1]?.when === when ? [] : [`# ${when}`]),
    ...text.split("\n").map((line, at) => `${at === 0 ? "$" : ">"} ${excerpt(line, 300)}`),
  ]);
  const rest = lines.length - MOST_COMMAND_LINES;
  return rest > 0 ? [...lines.slice(0, MOST_COMMAND_LINES), `# and ${counted(rest, "more line")}`] : lines;
}

export function outlineBlocks(title: string, { files, commands = [] }: ChangeSummary = {}): string[] {
  const blocks: string[] = [];
  if (files && sizeOf(files) > 0) {
    const lines = fileLines(files);
    const block = fence(lines, "diff");
    blocks.push(
      `Files of ${title}: ${summaryOf(files)}\n\n${lines.length > LONGEST_OPEN ? folded("By folder, the largest first", block) : block}`,
    );
  }
  if (commands.length > 0) blocks.push(`Commands of ${title}\n\n${fence(commandLines(commands), "text")}`);
  return blocks;
}
