import { accessSync, constants, statSync } from "node:fs";
import { dirname } from "node:path";
import { parseArgs } from "node:util";
import { sizeInWords } from "../../provider/bundle/manifest";
import { onlyArguments, UsageError } from "../command";
import { fitting, isDatabase } from "./backup-kind";
import { clearProgressBar } from "./progress-bar";
import { Stack } from "./stack";
import { stackOptions, stackUsage, terminalFor, yesOption, yesUsage } from "./terminal";

export const usage = `Usage: pulumi-hostkit backup NAME --out FILE [OPTIONS]

Saves a database as .sql.gz, or a deployment's shared data as .tar.gz, on this machine. Where both have the same name,
the file's ending decides. It asks before it overwrites a file.

Options:
  -o, --out FILE     Where to write it
${yesUsage}
${stackUsage}

Example:
  pulumi-hostkit backup shop --out shop.sql.gz --stack production`;

function requireWritable(out: string): void {
  try {
    accessSync(dirname(out), constants.W_OK);
  } catch {
    throw new UsageError(`The folder ${dirname(out)} does not exist, or cannot be written to.`);
  }
  if (statSync(out, { throwIfNoEntry: false })?.isFile() === false)
    throw new UsageError(`${out} is not a file. Give --out a file's name.`);
}

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { ...stackOptions, ...yesOption, out: { type: "string", short: "o" } },
  });
  const [name] = onlyArguments(positionals, 1);
  const { out } = values;
  if (!out || out === "-") throw new UsageError("Name a file: --out shop.sql.gz, or --out shop.tar.gz.");
  requireWritable(out);
  await Stack.with(values, async (stack) => {
    const operable = stack.find("backup", name, fitting(out));
    const ending = isDatabase(operable) ? ".sql.gz" : ".tar.gz";
    if (!/gz$/i.test(out) || (/\.(sql\.gz|tar\.gz|tgz)$/i.test(out) && !fitting(out)(operable)))
      throw new UsageError(`The backup of a ${operable.type} is a ${ending}. Give --out that ending.`);
    const terminal = terminalFor(stack.name, values);
    if (statSync(out, { throwIfNoEntry: false }))
      await terminal.confirm(`overwrite ${out} with a backup of ${operable.type} ${operable.name}.`);
    await stack.operate(operable, async (subject) => operable.commands.backup?.(subject, out, terminal));
    console.error(`Saved ${operable.type} ${operable.name} as ${out} (${sizeInWords(statSync(out).size)}).`);
  }).finally(clearProgressBar);
  return 0;
}
