import { parseArgs } from "node:util";
import type { RestoreSource } from "../../provider/declaration/commands";
import { isSavedName } from "../../resources/baota/backups/restore-job";
import { onlyArguments, UsageError } from "../command";
import { fitting, isDatabase } from "./backup-kind";
import { clearProgressBar } from "./progress-bar";
import { Stack } from "./stack";
import { stackOptions, stackUsage, terminalFor, yesOption, yesUsage } from "./terminal";

export const usage = `Usage: pulumi-hostkit restore NAME FILE [OPTIONS]
       pulumi-hostkit restore NAME --before RELEASE [OPTIONS]

Replaces a database with a dump (plain, gzipped or zipped, of any database's name), or a deployment's shared data with
a .tar.gz. It checks the file first, saves what it overwrites, and says how to undo it.

Options:
      --before ID    The dump that backupDatabases made before this release, or the copy that a restore saved
      --no-save      Do not save what is there, as when it is too broken to be dumped. There is then no way back
${yesUsage}
${stackUsage}

Examples:
  pulumi-hostkit restore shop shop.sql.gz --stack staging
  pulumi-hostkit restore shop --before 3f9c2a71b0de --stack production`;

function sourceOf(file: string | undefined, before: string | undefined, savesFirst: boolean): RestoreSource {
  if (file && before === undefined) return { file, savesFirst };
  if (before && file === undefined) return { before, savesFirst };
  throw new UsageError("Give a name, and then either a file or --before RELEASE.");
}

const asWord = (text: string): string => (/^[\w.:/@-]+$/.test(text) ? text : JSON.stringify(text));

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { ...stackOptions, ...yesOption, before: { type: "string" }, "no-save": { type: "boolean" } },
  });
  const [name, file] = onlyArguments(positionals, 2);
  const from = sourceOf(file, values.before, !values["no-save"]);
  await Stack.with(values, async (stack) => {
    const isRelease = "before" in from && !isSavedName(from.before);
    const operable = stack.find("restore", name, isRelease ? isDatabase : fitting(file ?? ""));
    const saved = await stack.operate(operable, async (subject) =>
      operable.commands.restore?.(subject, from, terminalFor(stack.name, values)),
    );
    if (saved === undefined) return console.error("Restored.");
    const where = ["--stack", values.stack ?? stack.name, ...(values.cwd ? ["--cwd", values.cwd] : [])];
    const undo = [`${operable.type}:${operable.name}`, "--before", saved, ...where].map(asWord);
    console.error(`Restored. To undo it:\n  pulumi-hostkit restore ${undo.join(" ")}`);
  }).finally(clearProgressBar);
  return 0;
}
