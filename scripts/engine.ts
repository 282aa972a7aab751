// Finds or makes a Pulumi engine for development. None of this is in the package.
import { spawn, spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";

const VERSION = "3.277.0";
const GO_PACKAGE = "github.com/pulumi/pulumi/pkg/v3/cmd/pulumi";
const EXECUTABLE = process.platform === "win32" ? "pulumi.exe" : "pulumi";

export const cacheFolder = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "pulumi-hostkit");

async function download(root: string): Promise<void> {
  console.error(`Downloading Pulumi ${VERSION}...`);
  const { PulumiCommand } = await import("@pulumi/pulumi/automation");
  const { SemVer } = await import("semver");
  await PulumiCommand.install({ root, version: new SemVer(VERSION) });
}

async function go(cwd: string, ...args: string[]): Promise<void> {
  const child = spawn("go", args, { cwd, stdio: ["ignore", "ignore", "pipe"] });
  let log = "";
  child.stderr.on("data", (chunk: Buffer) => (log += chunk.toString()));
  const started = Date.now();
  const ticker = setInterval(
    () => console.error(`  go ${args[0]}: ${Math.round((Date.now() - started) / 1000)} s`),
    30_000,
  );
  const [code] = await once(child, "close").finally(() => clearInterval(ticker));
  if (code !== 0) throw new Error(`go ${args[0]} failed:\n${log.slice(-2000)}`);
}

async function build(root: string): Promise<void> {
  if (spawnSync("go", ["version"]).status !== 0) {
    throw new Error("There is no Pulumi engine. Install the pulumi CLI, or Go 1.26 so that it can be built.");
  }
  console.error(
    `Building Pulumi ${VERSION} from its Go module. This happens once and takes about 8 minutes on two cores...`,
  );
  const bin = join(root, "bin");
  await go(root, "mod", "init", "hostkit-engine");
  await go(root, "get", "-tool", `${GO_PACKAGE}@v${VERSION}`);
  const flags = `-s -w -X github.com/pulumi/pulumi/sdk/v3/go/common/version.Version=v${VERSION}`;
  await go(root, "build", "-o", join(bin, EXECUTABLE), "-ldflags", flags, GO_PACKAGE);
  placeStandIns(root);
}

/** The Node language host is a separate Go module, so beside a built engine two small programs stand in for it. */
export function placeStandIns(root: string): void {
  // The official download has no go.mod, and keeps its own host.
  if (!existsSync(join(root, "go.mod"))) return;
  for (const name of readdirSync(join(__dirname, "engine"))) {
    const [current, placed] = [readFileSync(join(__dirname, "engine", name)), join(root, "bin", name)];
    if (existsSync(placed) && current.equals(readFileSync(placed))) continue;
    // Another run may be starting the old file at this moment.
    const draft = join(root, `${name}.${randomUUID()}`);
    writeFileSync(draft, current, { mode: 0o755 });
    renameSync(draft, placed);
  }
}

/** The folder that holds `pulumi`: the one on PATH, else a cached one, else the official download, else a build. */
export async function engineFolder(): Promise<string> {
  const cached = join(cacheFolder, `engine-${VERSION}`);
  const candidates = [...(process.env.PATH ?? "").split(delimiter).filter(Boolean), join(cached, "bin")];
  const found = candidates.find((folder) => existsSync(join(folder, EXECUTABLE)));
  if (found === join(cached, "bin")) placeStandIns(cached);
  if (found) return found;

  mkdirSync(cacheFolder, { recursive: true });
  // Made aside and then renamed, so that an interrupted run leaves no half engine in the cache.
  const draft = mkdtempSync(`${cached}-`);
  try {
    if (process.env.HOSTKIT_ENGINE !== "go") await download(draft).catch(() => console.error("The download failed."));
    if (!existsSync(join(draft, "bin", EXECUTABLE))) await build(draft);
    if (!existsSync(cached)) renameSync(draft, cached);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return join(cached, "bin");
}
