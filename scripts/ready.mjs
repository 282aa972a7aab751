// Installs and builds whatever is missing or stale. Plain JavaScript, because it runs before anything is installed.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

function run(command, args, options) {
  const { status } = spawnSync(command, args, { stdio: ["ignore", 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

/** Runs `work` unless `stampFile` shows that it was done for these very files. */
function whenChanged(stampFile, files, work) {
  const hash = createHash("sha256");
  for (const file of files) hash.update(file).update(readFileSync(file));
  const stamp = hash.digest("hex");
  if (existsSync(stampFile) && readFileSync(stampFile, "utf8") === stamp) return;
  work();
  mkdirSync(dirname(stampFile), { recursive: true });
  writeFileSync(stampFile, stamp);
}

function sources() {
  const { include } = JSON.parse(readFileSync("tsconfig.build.json", "utf8"));
  const nested = include
    .filter((folder) => existsSync(folder))
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)));
  return [...readdirSync(".").filter((file) => /\.ts$|^tsconfig/.test(file)), ...nested]
    .filter((file) => statSync(file).isFile())
    .sort();
}

whenChanged("node_modules/.hostkit-stamp", ["package-lock.json"].filter(existsSync), () => {
  if (process.argv.includes("--installed")) return;
  console.error("Installing dependencies...");
  run("npm", ["ci", "--include=dev", "--no-audit", "--no-fund"], { shell: process.platform === "win32" });
});

whenChanged("dist/.stamp", sources(), () => {
  console.error("Building...");
  rmSync("dist", { recursive: true, force: true });
  run(process.execPath, [createRequire(import.meta.url).resolve("typescript/bin/tsc"), "-p", "tsconfig.build.json"]);
  const scripts = "resources/baota/server/scripts";
  cpSync(scripts, join("dist", scripts), { recursive: true });
});
