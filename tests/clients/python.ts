import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, mkdtemp, rename, rm } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";

const run = promisify(execFile);
const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "pulumi-hostkit", "python");
const interpreterOf = (venv: string) => join(venv, process.platform === "win32" ? "Scripts/python.exe" : "bin/python");

/** The interpreter of a cached virtual environment that holds these pinned requirements. */
export async function pythonWith(requirements: string[]): Promise<string> {
  const python = process.env.PYTHON || "python3";
  const { stdout: version } = await run(python, ["--version"]);
  const key = createHash("sha256").update([version, ...requirements].join("\n"));
  const venv = join(cache, key.digest("hex").slice(0, 16));
  if (existsSync(interpreterOf(venv))) return interpreterOf(venv);

  // Built aside and then moved, so that neither an interrupted install nor a parallel one is ever seen half done.
  await mkdir(cache, { recursive: true });
  const draft = await mkdtemp(`${venv}-`);
  try {
    await run(python, ["-m", "venv", draft]);
    await run(interpreterOf(draft), [
      "-m",
      "pip",
      "install",
      "--quiet",
      "--disable-pip-version-check",
      ...requirements,
    ]);
    await rename(draft, venv).catch((error) => {
      if (!existsSync(interpreterOf(venv))) throw error;
    });
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
  return interpreterOf(venv);
}

/**
 * Runs a driver script with extra environment variables, and parses the JSON on the last line that it prints.
 * It must not block: the simulators that the script calls live in this process.
 */
export async function runPython(requirements: string[], script: string, env: Record<string, string> = {}) {
  const { stdout } = await run(await pythonWith(requirements), ["-B", script], {
    env: { ...process.env, NO_PROXY: "127.0.0.1", no_proxy: "127.0.0.1", ...env },
    timeout: 120_000,
  });
  return JSON.parse(stdout.trim().split("\n").at(-1) ?? "");
}
