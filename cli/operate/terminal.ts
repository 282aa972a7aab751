import { once } from "node:events";
import { createInterface } from "node:readline";
import type { Terminal } from "../../provider/declaration/commands";
import { refuse } from "../../provider/errors";
import { progressBar } from "./progress-bar";

export const stackOptions = { stack: { type: "string", short: "s" }, cwd: { type: "string", short: "C" } } as const;
export const stackUsage = `  -s, --stack NAME   The stack. By default, the selected one
  -C, --cwd DIR      The folder that holds Pulumi.yaml`;

export const yesOption = { yes: { type: "boolean", short: "y" } } as const;
export const yesUsage = "  -y, --yes          Do not ask";

const INTERRUPTED = 130;

async function nextLine(): Promise<string | undefined> {
  const lines = createInterface({ input: process.stdin });
  try {
    return (await lines[Symbol.asyncIterator]().next()).value;
  } finally {
    lines.close();
  }
}

export function terminalFor(stack: string, { yes = false }: { yes?: boolean }): Terminal {
  return {
    async confirm(action) {
      console.error(`Stack ${stack}: ${action}`);
      if (yes) return;
      process.stderr.write("Go ahead? [y/N] ");
      const answer = await nextLine();
      if (answer === undefined)
        refuse("Nobody answered, so nothing was changed. Pass --yes to go ahead without asking.");
      if (!/^y(es)?$/i.test(answer.trim())) refuse("Nothing was changed.");
    },
    async write(stream, bytes) {
      if (!process[stream].write(bytes)) await once(process[stream], "drain");
    },
    progressBar,
    onInterrupt(stop) {
      let isStopping = false;
      const handle = (): void => {
        if (isStopping) process.exit(INTERRUPTED);
        isStopping = true;
        stop();
      };
      for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, handle);
    },
  };
}
