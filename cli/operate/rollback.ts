import { parseArgs } from "node:util";
import { onlyArguments } from "../command";
import { Stack } from "./stack";
import { stackOptions, stackUsage, terminalFor, yesOption, yesUsage } from "./terminal";

export const usage = `Usage: pulumi-hostkit rollback NAME [RELEASE] [OPTIONS]

Makes the release before live again, or the one named, and holds the site there until the program has new content or
you run "pulumi-hostkit resume". The old code gets today's files and environment. No database is changed.

Options:
      --old-settings Give it the files and the environment that it was deployed with
${yesUsage}
${stackUsage}

Example:
  pulumi-hostkit rollback shop --stack production`;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { ...stackOptions, ...yesOption, "old-settings": { type: "boolean", default: false } },
  });
  const [name, release] = onlyArguments(positionals, 2);
  await Stack.with(values, (stack) => {
    const operable = stack.find("rollback", name);
    const to = { release, oldSettings: values["old-settings"] };
    return stack.operate(operable, async (subject) =>
      operable.commands.rollback?.(subject, to, terminalFor(stack.name, values)),
    );
  });
  return 0;
}
