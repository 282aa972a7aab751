import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, sep } from "node:path";
import { engineFolder } from "./engine";

export interface Outcome {
  code: number | null;
  stdout: string;
  /** Both streams, in the order in which they came. */
  output: string;
}

export interface RunOptions {
  env?: Record<string, string>;
  /** Show the output as it comes. */
  show?: boolean;
}

/** A real account's settings must never reach a stack that is meant for the sandbox. */
const INHERITED_SETTING = /^(PULUMI|LUNANODE|PEBBLEHOST|BAOTA|PANELICA|HOSTDIME)_/;

/** Not a file URL: Pulumi takes what follows `file://` for a path, and most versions misread `file:///C:/`. */
export function backendUrl(folder: string, separator: string = sep): string {
  return `file://${folder.replaceAll(separator, "/")}`;
}

/** A stack on a throw-away local backend. It needs no account and touches no file of the user's. */
export class LocalStack {
  readonly name = "sandbox";
  private running: ChildProcess | undefined;

  private constructor(
    readonly project: string,
    readonly scratch: string,
    readonly env: NodeJS.ProcessEnv,
  ) {}

  static async create(project: string, settings: Record<string, string>): Promise<LocalStack> {
    const stack = await LocalStack.prepare(project, settings);
    await stack.must(["stack", "init", stack.name]);
    return stack;
  }

  /** Only the backend, for `pulumi new` to make the stack in. */
  static async prepare(project: string, settings: Record<string, string>): Promise<LocalStack> {
    const engine = await engineFolder();
    const scratch = mkdtempSync(join(tmpdir(), "hostkit-stack-"));
    mkdirSync(join(scratch, "state"));
    return new LocalStack(project, scratch, {
      ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !INHERITED_SETTING.test(name))),
      HOSTKIT_SPARE_SDK: require.resolve("@pulumi/pulumi"),
      PULUMI_BACKEND_URL: backendUrl(join(scratch, "state")),
      PULUMI_HOME: join(scratch, "home"),
      PULUMI_CONFIG_PASSPHRASE: "sandbox",
      PULUMI_SKIP_UPDATE_CHECK: "true",
      PULUMI_DISABLE_AUTOMATIC_PLUGIN_ACQUISITION: "true",
      PULUMI_NODEJS_TRANSPILE_ONLY: "true",
      ...settings,
      PATH: [engine, settings.PATH ?? process.env.PATH].join(delimiter),
    });
  }

  async run(args: string[], { env, show }: RunOptions = {}): Promise<Outcome> {
    const child = spawn("pulumi", ["--non-interactive", ...args], {
      cwd: this.project,
      env: { ...this.env, ...env },
      stdio: ["ignore", "pipe", "pipe"],
    });
    this.running = child;
    const outcome: Outcome = { code: null, stdout: "", output: "" };
    child.stdout.setEncoding("utf8").on("data", (text: string) => (outcome.stdout += text));
    for (const stream of [child.stdout, child.stderr.setEncoding("utf8")]) {
      stream.on("data", (text: string) => {
        outcome.output += text;
        if (show) process.stdout.write(text);
      });
    }
    [outcome.code] = (await once(child, "close")) as [number | null];
    this.running = undefined;
    return outcome;
  }

  async must(args: string[], options?: RunOptions): Promise<Outcome> {
    const outcome = await this.run(args, options);
    if (outcome.code === 0) return outcome;
    throw new Error(`pulumi ${args.join(" ")} failed${options?.show ? "." : `:\n${outcome.output}`}`);
  }

  /** Ends the running command at once, as a power cut would. */
  kill(): void {
    const pid = this.running?.pid;
    if (pid === undefined) return;
    for (const victim of [...descendantsOf(pid), pid]) {
      try {
        process.kill(victim, "SIGKILL");
      } catch {
        // It has ended already.
      }
    }
  }

  dispose(): void {
    this.kill();
    rmSync(this.scratch, { recursive: true, force: true });
    rmSync(join(this.project, `Pulumi.${this.name}.yaml`), { force: true });
  }
}

/** The engine puts each plugin in a process group of its own, so they are found by parent. */
export function descendantsOf(pid: number): number[] {
  const table = spawnSync("ps", ["-A", "-o", "pid=,ppid="], { encoding: "utf8" }).stdout ?? "";
  const pairs = table.split("\n").map((row) => row.trim().split(/\s+/).map(Number));
  const below = (parent: number): number[] =>
    pairs.flatMap(([child, itsParent]) => (child && itsParent === parent ? [child, ...below(child)] : []));
  return below(pid);
}
