import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { constants } from "node:os";
import { parseArgs } from "node:util";
import { startSandbox } from "../sandbox";
import { UsageError } from "./command";

export const usage = `Usage: pulumi-hostkit sandbox [OPTIONS] [-- COMMAND [ARGUMENTS]]

Runs simulators of the vendors' APIs on free loopback ports. Prints their settings as
shell exports and stays up until interrupted. With a COMMAND, runs it with those
settings instead, and exits as it does. Nothing is kept between runs.

Options:
  --json            Print the settings as one line: {"env": {...}}
  --async-ms MS     How long a boot or other asynchronous work takes (default 300)
  --latency-ms MS   Delay added to every request (default 0)`;

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

function milliseconds(option: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (!/^\d+$/.test(text)) throw new UsageError(`--${option} takes a whole number of milliseconds, not "${text}".`);
  return Number(text);
}

function shellExports(env: Record<string, string>): string {
  return Object.entries(env)
    .map(([name, value]) => `export ${name}='${value.replaceAll("'", "'\\''")}'`)
    .join("\n");
}

async function runChild(
  program: string,
  args: string[],
  env: Record<string, string>,
  signals: EventEmitter,
): Promise<number> {
  const child = spawn(program, args, { stdio: "inherit", env: { ...process.env, ...env } });
  signals.on("signal", (signal: NodeJS.Signals) => {
    // A terminal sends Ctrl-C to the child itself, and Pulumi takes a second one as "stop without saving".
    if (signal !== "SIGINT" || !process.stdin.isTTY) child.kill(signal);
  });
  try {
    const [code, signal] = (await once(child, "exit")) as [number | null, NodeJS.Signals];
    return code ?? 128 + constants.signals[signal];
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    console.error(`pulumi-hostkit: Cannot run "${program}": ${code === "ENOENT" ? "command not found" : message}.`);
    return code === "ENOENT" ? 127 : 126;
  }
}

export async function run(args: string[]): Promise<number> {
  const split = args.includes("--") ? args.indexOf("--") : args.length;
  const [program, ...programArgs] = args.slice(split + 1);
  const { values, positionals } = parseArgs({
    args: args.slice(0, split),
    allowPositionals: true,
    options: { json: { type: "boolean" }, "async-ms": { type: "string" }, "latency-ms": { type: "string" } },
  });
  if (positionals.length > 0) throw new UsageError(`Put -- before the command: sandbox -- ${positionals.join(" ")}`);
  if (split < args.length && !program) throw new UsageError("Name a command after --.");
  if (program && values.json) throw new UsageError("Use either --json or a command, not both.");

  const sandbox = await startSandbox({
    asyncMs: milliseconds("async-ms", values["async-ms"]),
    latencyMs: milliseconds("latency-ms", values["latency-ms"]),
  });
  // The listeners stay until the sandbox has closed, so that a second signal cannot cut its clean-up short.
  const signals = new EventEmitter();
  const relay = (signal: NodeJS.Signals): boolean => signals.emit("signal", signal);
  for (const signal of SIGNALS) process.on(signal, relay);
  try {
    if (program) return await runChild(program, programArgs, sandbox.env, signals);
    console.log(values.json ? JSON.stringify({ env: sandbox.env }) : shellExports(sandbox.env));
    if (!values.json) console.error("# The sandbox is up. Paste the lines above into another shell. Ctrl-C stops it.");
    await once(signals, "signal");
    return 0;
  } finally {
    await sandbox.close();
    for (const signal of SIGNALS) process.off(signal, relay);
  }
}
