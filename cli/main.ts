import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { type Command, UsageError } from "./command";

const commands: Record<string, { summary: string; load(): Promise<Command> }> = {
  status: { summary: "Say what is live, since when, and whether it is well", load: () => import("./operate/status") },
  logs: { summary: "Print or follow a deployment's or a game server's log", load: () => import("./operate/logs") },
  run: { summary: "Run a command in the live release, or on a game's console", load: () => import("./operate/run") },
  rollback: {
    summary: "Go back to an earlier release, and hold the site there",
    load: () => import("./operate/rollback"),
  },
  resume: { summary: "End that hold, and go back to what the program says", load: () => import("./operate/resume") },
  backup: { summary: "Save a database or a site's shared data to a file", load: () => import("./operate/backup") },
  restore: { summary: "Put one back, from a file or from before a release", load: () => import("./operate/restore") },
  doctor: { summary: "Check settings, access and replies, without changing anything", load: () => import("./doctor") },
  discover: { summary: "Write a program that adopts what an account holds", load: () => import("./discover") },
  sandbox: { summary: "Run simulators of the vendors' APIs on this machine", load: () => import("./sandbox") },
  preview: {
    summary: "Write a preview as Markdown, and comment it on a pull request",
    load: () => import("./preview"),
  },
};

const usage = `Usage: pulumi-hostkit COMMAND [OPTIONS]

Commands:
${Object.entries(commands)
  .map(([name, { summary }]) => `  ${name.padEnd(15)}${summary}`)
  .join("\n")}

Options:
  -h, --help     Show this help, or a command's
  -v, --version  Show the version`;

function version(): string {
  // The built file is one folder deeper than the source file.
  const manifest = ["..", "../.."].map((up) => join(__dirname, up, "package.json")).find(existsSync) ?? "package.json";
  return (JSON.parse(readFileSync(manifest, "utf8")) as { version: string }).version;
}

function runWithoutCommand(args: string[]): number {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { help: { type: "boolean", short: "h" }, version: { type: "boolean", short: "v" } },
  });
  if (positionals[0] !== undefined) {
    throw new UsageError(`Unknown command "${positionals[0]}". Commands: ${Object.keys(commands).join(", ")}.`);
  }
  if (!values.help && !values.version) {
    console.error(usage);
    return 2;
  }
  console.log(values.help ? usage : version());
  return 0;
}

async function runCommand(command: Command, args: string[]): Promise<number> {
  const ownArgs = args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
  if (!ownArgs.includes("--help") && !ownArgs.includes("-h")) return command.run(args);
  console.log(command.usage);
  return 0;
}

/** Runs the command line and sets the exit code: 2 for a mistake in it, 1 for any other failure. */
export async function main(argv: string[]): Promise<void> {
  const [name = "", ...args] = argv;
  const entry = Object.hasOwn(commands, name) ? commands[name] : undefined;
  try {
    process.exitCode = entry ? await runCommand(await entry.load(), args) : runWithoutCommand(argv);
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    const misused = error instanceof UsageError || String(code).startsWith("ERR_PARSE_ARGS");
    // parseArgs follows an unknown option with advice on positional arguments, which misleads here.
    console.error(`pulumi-hostkit: ${String(message ?? error).replace(/ To specify a positional.*/s, "")}`);
    if (misused) console.error(`See "pulumi-hostkit ${entry ? `${name} ` : ""}--help".`);
    process.exitCode = misused ? 2 : 1;
  }
}
