// Runs once, in the first `npm install`, and then removes itself. pulumi-hostkit is on no registry, so this packs the
// copy that the template came from into vendor/, and installs that tarball.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const readJson = (file) => JSON.parse(readFileSync(file, "utf8"));
const writeJson = (file, value) => writeFileSync(file, `${JSON.stringify(value, null, 2)}\n`);

function run(cwd, command, ...args) {
  const { status, stdout } = spawnSync(command, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
  if (status !== 0) throw new Error(`${[command, ...args].join(" ")} failed.`);
  return stdout;
}

/** The npm that runs this script. On Windows, the command `npm` would need a shell. */
const npm = (cwd, ...args) => run(cwd, process.execPath, process.env.npm_execpath, ...args);

/** The folder or URL that was given to `pulumi new`, which notes it as a tag, percent-encoded. */
function origin() {
  const tag = /^\s+pulumi:template: +(["']?)(.+)\1\s*$/m.exec(readFileSync("Pulumi.yaml", "utf8"))?.[2];
  if (!tag) throw new Error("Pulumi.yaml does not say where the template came from.");
  return existsSync(tag) ? tag : decodeURIComponent(tag);
}

/** The library's folder. A URL has Pulumi's form: the repository, then /tree/REVISION or nothing, then /template. */
function library(template, scratch) {
  if (existsSync(template)) return resolve(template, "..");
  const [, repository, revision] = /^((?:https|ssh):\/\/.+?)(?:\/tree\/(.+))?\/template\/?$/.exec(template) ?? [];
  if (!repository) throw new Error(`${template} is neither a folder nor the URL of one in a git repository.`);
  run(scratch, "git", "clone", "--quiet", "--", repository, "clone");
  if (revision) run(join(scratch, "clone"), "git", "checkout", "--quiet", revision, "--");
  return join(scratch, "clone");
}

/** Returns the tarball's name. */
function pack(folder, scratch) {
  const manifest = existsSync(join(folder, "package.json")) ? readJson(join(folder, "package.json")) : {};
  if (manifest.name !== "pulumi-hostkit") throw new Error(`${folder} does not hold pulumi-hostkit.`);
  // A clone builds itself. An unpacked tarball is built already and lacks that script, so a copy goes without it.
  if (!existsSync(join(folder, "scripts", "ready.mjs"))) {
    cpSync(folder, (folder = join(scratch, "copy")), { recursive: true });
    writeJson(join(folder, "package.json"), { ...manifest, scripts: {} });
  } else npm(folder, "run", "--silent", "build");
  mkdirSync("vendor", { recursive: true });
  npm(folder, "pack", "--silent", "--pack-destination", resolve("vendor"));
  return `${manifest.name}-${manifest.version}.tgz`;
}

// npm leaves this file out of a tarball, so the template cannot bring it.
if (!existsSync(".gitignore")) writeFileSync(".gitignore", "node_modules/\n");

const scratch = mkdtempSync(join(tmpdir(), "hostkit-template-"));
try {
  if (!readJson("package.json").dependencies["pulumi-hostkit"]) {
    console.error("Packing pulumi-hostkit into vendor/...");
    npm(".", "install", "--no-audit", "--no-fund", `./vendor/${pack(library(origin(), scratch), scratch)}`);
  }
  const project = readJson("package.json");
  delete project.scripts.postinstall;
  writeJson("package.json", project);
  rmSync("add-hostkit.mjs");
} catch (error) {
  console.error(`pulumi-hostkit was not added: ${error.message}\nRun \`npm install PATH/TO/ITS/TARBALL.tgz\` here.`);
  process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
