import { parseArgs } from "node:util";
import { UsageError } from "../command";
import { Stack } from "./stack";
import { stackOptions, stackUsage, terminalFor, yesOption, yesUsage } from "./terminal";

export const usage = `Usage: pulumi-hostkit run NAME [OPTIONS] -- COMMAND...

Runs a command once in a deployment's live release, as www and with the application's PHP and environment. It has no
input and no shell: for a pipe, run bash -c '...'. The exit code is the command's, and Ctrl-C stops it on the server.
For a game server, it is a line for the console. At a terminal it asks first.

Options:
${yesUsage}
${stackUsage}

Example:
  pulumi-hostkit run shop -- php artisan migrate:status`;

export async function run(args: string[]): Promise<number> {
  const end = args.indexOf("--");
  const command = args.slice(end + 1);
  if (end < 0 || command.length === 0) throw new UsageError("Put the command after --, as in: run shop -- php -v");
  const { values, positionals } = parseArgs({
    args: args.slice(0, end),
    allowPositionals: true,
    options: { ...stackOptions, ...yesOption },
  });
  if (positionals.length > 1) throw new UsageError(`"${positionals[1]}" belongs after the --.`);
  return Stack.with(values, (stack) => {
    const operable = stack.find("run", positionals[0]);
    // A script has spelt its command out, and has nobody to ask.
    const terminal = terminalFor(stack.name, { yes: values.yes ?? !process.stdin.isTTY });
    const work = async (subject: unknown): Promise<number> =>
      (await operable.commands.run?.(subject, command, terminal)) ?? 1;
    return stack.operate(operable, work, { progress: () => undefined });
  });
}
