import { spawn } from "node:child_process";
import { once } from "node:events";
import { statSync } from "node:fs";
import { refuse } from "./errors";

/** Which stack a command is about. What is missing is left to Pulumi: this folder, and its selected stack. */
export interface StackChoice {
  stack?: string;
  cwd?: string;
}

export interface PulumiResult {
  /** The exit code, or the signal that ended it. */
  exit: number | NodeJS.Signals;
  stdout: string;
  stderr: string;
}

/** Runs a `pulumi` command on a stack, without prompts or colours. Throws only if it cannot be started. */
export async function runPulumi(
  [command = "", ...args]: string[],
  { stack, cwd }: StackChoice,
  env: NodeJS.ProcessEnv = process.env,
): Promise<PulumiResult> {
  if (cwd !== undefined && !statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) {
    refuse(`There is no folder "${cwd}". Point --cwd at the folder that holds Pulumi.yaml.`);
  }
  const flags = ["--non-interactive", "--color=never", ...(stack === undefined ? [] : [`--stack=${stack}`])];
  const child = spawn("pulumi", [command, ...flags, ...args], { cwd, env, stdio: ["ignore", "pipe", "pipe"] });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text: string) => (output[stream] += text));
  }
  try {
    const [code, signal] = (await once(child, "close")) as [number | null, NodeJS.Signals];
    return { exit: code ?? signal, ...output };
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    return refuse(
      code === "ENOENT"
        ? "The pulumi command is not on PATH. Install it: https://www.pulumi.com/docs/install/"
        : `Cannot run pulumi: ${message}.`,
    );
  }
}
