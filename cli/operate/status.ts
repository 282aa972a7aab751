import { parseArgs } from "node:util";
import type { Status } from "../../provider/declaration/commands";
import { messageOf } from "../../provider/errors";
import { mapLimited } from "../../provider/http/locks";
import { plainLine } from "../../provider/text/html";
import { onlyArguments } from "../command";
import { distinct, type Operable, Stack } from "./stack";
import { stackOptions, stackUsage } from "./terminal";

export const usage = `Usage: pulumi-hostkit status [NAME] [OPTIONS]

Prints a line for each deployment, game server and VM: what is live, since when, and whether it is well. With a NAME, it
adds the kept releases and each process. The exit code is 0 if all is well, and 1 if not.

Options:
${stackUsage}
      --json         Print it as JSON

Example:
  pulumi-hostkit status shop --stack production`;

interface Line extends Status {
  name: string;
  type: string;
  well: boolean;
}

async function lineOf(stack: Stack, operable: Operable, isNamed: boolean): Promise<Line> {
  const { name, type, placeId, commands } = operable;
  const unknown = (error: unknown): Status => ({
    place: placeId ?? "",
    live: null,
    since: null,
    problems: [messageOf(error)],
  });
  const status =
    (await stack.operate(operable, async (subject) => commands.status?.(subject)).catch(unknown)) ?? unknown("");
  return { name: isNamed ? name : (placeId ?? name), type, well: status.problems.length === 0, ...status };
}

function table(rows: string[][], indent = ""): string {
  const cells = rows.map((row) => row.map((cell) => plainLine(cell, 2000)));
  const widthOf = (column: number): number => Math.max(...cells.map((row) => row[column]?.length ?? 0));
  return cells.map((row) => (indent + row.map((cell, at) => cell.padEnd(widthOf(at))).join("  ")).trimEnd()).join("\n");
}

const shortTime = (iso: string | null): string => iso?.replace(/T(\d\d:\d\d).*/, " $1 UTC") ?? "-";

function summary({ name, place, live, since, held, problems }: Line): string[] {
  const verdict = problems.length > 0 ? `NOT WELL: ${problems.join("; ")}` : "well";
  return [name, place, live ?? "-", shortTime(since), verdict + (held ? " (held by a rollback)" : "")];
}

function details({ releases = [], processes = [] }: Line): string[] {
  const kept = releases.map(({ id, live, created, commit, dumps }) => [
    ...[id + (live ? " (live)" : ""), shortTime(created)],
    ...[commit?.slice(0, 10) ?? "-", dumps.join(", ") || "-"],
  ]);
  const running = processes.map(({ name, problem }) => [name, problem ?? "well"]);
  return [
    ...(kept.length > 0 ? [table([["RELEASE", "MADE", "COMMIT", "DUMPS FROM BEFORE IT"], ...kept])] : []),
    ...(running.length > 0 ? [table([["PROCESS", "STATE"], ...running])] : []),
  ];
}

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { ...stackOptions, json: { type: "boolean" } },
  });
  const [name] = onlyArguments(positionals, 1);
  return Stack.with(values, async (stack) => {
    const chosen = name === undefined ? distinct(stack.thatCan("status")) : [stack.find("status", name)];
    const lines = await mapLimited(chosen, 8, (operable) => lineOf(stack, operable, name !== undefined));
    const well = lines.every((line) => line.well);
    const overview = table([["NAME", "WHERE", "LIVE", "SINCE", "STATE"], ...lines.map(summary)]);
    if (values.json) console.log(JSON.stringify({ well, resources: lines }, null, 2));
    else if (lines.length === 0) console.log("The stack has no deployment, game server or VM.");
    else console.log([overview, ...(name === undefined ? [] : lines.flatMap(details))].join("\n\n"));
    return well ? 0 : 1;
  });
}
