import { parseArgs } from "node:util";
import type { Masking } from "../../provider/apply/masking";
import type { Log } from "../../provider/declaration/commands";
import { isKind, messageOf } from "../../provider/errors";
import { time } from "../../provider/http/time";
import { suggest } from "../../provider/text/suggest";
import { printable } from "../../resources/baota/server/output";
import { onlyArguments, UsageError } from "../command";
import { LogReader } from "./log-reader";
import { Stack } from "./stack";
import { stackOptions, stackUsage } from "./terminal";

const MOST_LINES = 100_000;
/** An `up` may bring new secrets while a log is followed. */
const REREAD_STATE_MS = 30_000;

export const usage = `Usage: pulumi-hostkit logs NAME [OPTIONS]

Prints the end of a deployment's or a game server's log, with secrets masked.

Options:
  -p, --process P    service, nginx, commands (those of the latest release), commands:RELEASE, or a worker's or a
                     schedule's name. By default, the service if there is one, and else nginx's errors
  -n, --lines N      How many lines to begin with. 100 by default
  -f, --follow       Go on printing until Ctrl-C, also through a release
${stackUsage}

Example:
  pulumi-hostkit logs shop --process queue --follow`;

function choose(logs: Log[], typed: string | undefined): string {
  const names = [...new Set(logs.map(({ process }) => process))];
  const [first = ""] = names;
  const others = names.filter((name) => name !== first && !name.includes(":"));
  if (typed === undefined && others.length > 0)
    console.error(`This is ${first}. --process also takes ${others.join(", ")}.`);
  if (typed === undefined || names.includes(typed)) return typed ?? first;
  throw new UsageError(`There is no log "${typed}". ${suggest(typed, names)}`);
}

function print(lines: string[], masking: Masking): void {
  if (lines.length > 0) console.log(printable(lines.join("\n"), masking));
}

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      ...stackOptions,
      process: { type: "string", short: "p" },
      lines: { type: "string", short: "n", default: "100" },
      follow: { type: "boolean", short: "f" },
    },
  });
  const [name] = onlyArguments(positionals, 1);
  const count = /^\d+$/.test(values.lines) ? Number(values.lines) : Infinity;
  if (count > MOST_LINES) throw new UsageError(`--lines takes a number from 0 to ${MOST_LINES}.`);
  return Stack.with(values, (stack) => {
    const operable = stack.find("logs", name);
    const { commands } = operable;
    return stack.operate(operable, async (subject, { masking }) => {
      const logs = (await commands.logs?.(subject)) ?? [];
      const chosen = choose(logs, values.process);
      let readers = logs.filter(({ process }) => process === chosen).map((log) => new LogReader(log));
      for (const reader of readers) {
        const lines = await reader.last(count);
        if (readers.length > 1) console.error(`==> ${reader.log.id} <==`);
        print(values.follow ? lines : [...lines, ...reader.rest()].slice(-count || Infinity), masking);
      }

      let stateReadAt = time.now();
      async function lookAgain(): Promise<void> {
        for (const reader of readers) print(await reader.added(), masking);
        const now = ((await commands.logs?.(subject)) ?? []).filter(({ process }) => process === chosen);
        readers = now.map((log) => readers.find((reader) => reader.log.id === log.id) ?? new LogReader(log));
        if (time.now() - stateReadAt < REREAD_STATE_MS) return;
        stateReadAt = time.now();
        const entry = await stack.reread(operable);
        if (entry) masking.add(entry.request);
      }
      while (values.follow) {
        await time.sleep(commands.followMs ?? 1000);
        await lookAgain().catch((error: unknown) => {
          if (!isKind(error, "unreachable", "garbled", "input")) throw error;
          console.error(`warning: ${masking.ownText(messageOf(error)).split("\n", 1).join()} Trying again.`);
        });
      }
      return 0;
    });
  });
}
