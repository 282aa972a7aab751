import { parseArgs } from "node:util";
import { onlyArguments } from "../command";
import { Stack } from "./stack";
import { stackOptions, stackUsage, terminalFor, yesOption, yesUsage } from "./terminal";

export const usage = `Usage: pulumi-hostkit resume NAME [OPTIONS]

Ends the hold of "pulumi-hostkit rollback", and makes the release live that the last "pulumi up" asked for.

Options:
${yesUsage}
${stackUsage}

Example:
  pulumi-hostkit resume shop --stack production`;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { ...stackOptions, ...yesOption },
  });
  const [name] = onlyArguments(positionals, 1);
  await Stack.with(values, (stack) => {
    const operable = stack.find("resume", name);
    return stack.operate(operable, async (subject) =>
      operable.commands.resume?.(subject, terminalFor(stack.name, values)),
    );
  });
  return 0;
}
