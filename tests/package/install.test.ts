// Installs the package as docs/installing.md says, into empty projects outside the checkout.
// An install is slow, so there is one for each package manager, and Node versions and sources are spread over them.
import { cpSync, existsSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import ts from "typescript";
import { type Sandbox, startSandbox } from "../../sandbox";
import { LocalStack } from "../../scripts/local-stack";
import { checkout } from "../support/real-engine";
import { pathWith, run } from "./tools";

const scratch = mkdtempSync(join(tmpdir(), "hostkit-package-"));
const program = readFileSync(join(checkout, "examples/quickstart/index.ts"), "utf8");
let tarball: string;
let packed: string[];

const flavours = {
  typescript: {
    packages: ["@pulumi/pulumi@3.248.0", "typescript@5", "@types/node@20"],
    files: {
      "package.json": "{}",
      "Pulumi.yaml": "name: user\nruntime: nodejs\n",
      "tsconfig.json": JSON.stringify({
        compilerOptions: { strict: true, target: "es2020", module: "commonjs", moduleResolution: "node" },
      }),
      "index.ts": `${program}\nimport type { Sandbox } from "pulumi-hostkit/sandbox";\nimport type { LunanodeClient } from "pulumi-hostkit/clients";\nexport type Entries = [Sandbox, LunanodeClient];\n`,
    },
  },
  esm: {
    packages: ["@pulumi/pulumi@latest"],
    files: {
      "package.json": JSON.stringify({ type: "module", main: "index.js" }),
      "Pulumi.yaml": "name: user\nruntime:\n  name: nodejs\n  options:\n    typescript: false\n",
      "index.js": program,
    },
  },
};

beforeAll(async () => {
  const [{ filename, files }] = JSON.parse(
    await run(checkout, ["npm", "pack", "--json", "--foreground-scripts=false", "--pack-destination", scratch]),
  );
  tarball = join(scratch, filename);
  packed = files.map(({ path }) => path);
});
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

test("the package holds the build and nothing of development", () => {
  expect(packed).toContain("dist/host.js");
  expect(
    packed.filter(
      (path) =>
        !/^(dist\/(?!scripts|tests)|(bin|docs|examples|template)\/|action.yml|README(.zh-CN)?.md|CHANGELOG.md|CONTRIBUTING.md|LICENSE|package.json)/.test(
          path,
        ),
    ),
  ).toEqual([]);
});

/** These lean on private parts of the SDK, so each SDK is tried. */
const features = `
pulumi.runtime.registerResourceTransform(({ name, props, opts }) =>
  name === "nested" ? { props, opts: { ...opts, customTimeouts: { create: "5m" } } } : undefined);
pulumi.runtime.registerInvokeTransform(({ opts }) => ({ args: { name: "m.4" }, opts }));
const second = new lunanode.Provider("second", { apiId: process.env.SECOND_ID ?? "", apiKey: process.env.SECOND_KEY ?? "" });
const parent = new pulumi.ComponentResource("test:index:Both", "both", {}, { providers: [second, new baota.Provider("panel", { apiKey: "unused", baseUrl: "http://127.0.0.1:9" })] });
new lunanode.StartupScript("nested", { content: lunanode.getPlanOutput({ name: "m.2" }, { parent }).name }, { parent });
`;

function newProject(files: Record<string, string>) {
  const project = mkdtempSync(join(scratch, "project-"));
  for (const [name, content] of Object.entries(files))
    writeFileSync(join(project, name), name.startsWith("index.") ? content + features : content);
  cpSync(join(checkout, "examples/quickstart/site"), join(project, "site"), { recursive: true });
  return project;
}

async function withStack(project: string, PATH: string, task: (stack: LocalStack, sandbox: Sandbox) => Promise<void>) {
  const sandbox = await startSandbox({ asyncMs: 50 });
  const stack = await LocalStack.prepare(project, { ...sandbox.env, PATH, PULUMI_NODEJS_TRANSPILE_ONLY: "" });
  try {
    await task(stack, sandbox);
  } finally {
    stack.dispose();
    await sandbox.close();
    // Tens of thousands of files, which can go while another install is at work.
    await rm(project, { recursive: true });
  }
}

const runsUp = (project: string, PATH: string) =>
  withStack(project, PATH, async (stack, sandbox) => {
    const second = sandbox.lunanode.addAccount();
    const env = { SECOND_ID: second.apiId, SECOND_KEY: second.apiKey };
    await stack.must(["stack", "init", stack.name]);
    await stack.must(["up", "--yes", "--skip-preview"], { env });
    // The types have just been checked.
    await stack.must(["preview", "--expect-no-changes"], { env: { ...env, PULUMI_NODEJS_TRANSPILE_ONLY: "true" } });
    expect([...sandbox.lunanode.state.volumes.values()]).toMatchObject([{ status: "in-use", sizeGb: 50 }]);
    expect([...second.state.scripts.values()]).toMatchObject([{ content: "m.4" }]);
    const { stdout: state } = await stack.must(["stack", "export"]);
    expect(state).toContain('"create": 300');
    expect(state.match(/"sourcePosition": ".*pulumi-hostkit\/dist.*/g)).toBeNull();
    expect(state).toMatch(/"modified": .*\s+"sourcePosition": "project:\/\/\/index\./);
    if (existsSync(join(project, "index.ts")))
      expect(hover(project, "sizeGb")).toBe("Size in GB. Grows in place; cannot shrink.");
  });

const gitUrlOf = async (folder: string) =>
  `git+${pathToFileURL(folder).href}#${(await run(folder, ["git", "rev-parse", "HEAD"])).trim()}`;

async function unpack(prefix: string) {
  const folder = mkdtempSync(join(scratch, prefix));
  await run(folder, ["tar", "-xzf", tarball, "--strip-components=1"]);
  return folder;
}

/** A repository whose `prepare` script only copies the build. It needs the same consent, and saves compiling twice. */
async function prebuiltRepository() {
  const folder = await unpack("repository-");
  const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const scripts = { prepare: "cp -R built/. dist" };
  renameSync(join(folder, "dist"), join(folder, "built"));
  writeFileSync(join(folder, "package.json"), JSON.stringify({ ...manifest, scripts, devDependencies: {} }));
  writeFileSync(join(folder, ".npmrc"), "legacy-peer-deps=true\n");
  const git = "git -c user.name=test -c user.email=test@example.com -c commit.gpgsign=false";
  for (const command of ["init", "add .", "commit -m package"]) await run(folder, `${git} ${command}`.split(" "));
  return folder;
}

test.concurrent("pnpm 10 installs a git URL, for TypeScript on Node 20", async () => {
  const gitUrl = await gitUrlOf(await prebuiltRepository());
  const { files, packages } = flavours.typescript;
  const allowed = `onlyBuiltDependencies:\n  - "pulumi-hostkit@${gitUrl}"\n`;
  const project = newProject({ ...files, "pnpm-workspace.yaml": allowed });
  const PATH = await pathWith(20, ["pnpm", 10]);
  await run(project, ["pnpm", "add", "--prefer-offline", gitUrl, ...packages], { PATH });
  await runsUp(project, PATH);
});

test.concurrent("npm 12 builds the last commit from git, for ESM on Node 24 with the newest SDK", async () => {
  const gitUrl = await gitUrlOf(checkout);
  const project = newProject({ ...flavours.esm.files, ".npmrc": "allow-git=root\n" });
  const PATH = await pathWith(24, ["npm", 12]);
  await run(project, ["npm", "install", "--prefer-offline", "--no-audit", gitUrl, ...flavours.esm.packages], { PATH });
  await runsUp(project, PATH);
});

test.concurrent("Yarn 4 installs the tarball, for ESM on Node 24 with the newest SDK", async () => {
  const project = newProject({ ...flavours.esm.files, ".yarnrc.yml": "nodeLinker: node-modules\n" });
  const PATH = await pathWith(24, ["@yarnpkg/cli-dist", 4]);
  // Yarn does not read npm's settings.
  const YARN_NPM_REGISTRY_SERVER = (await run(project, ["npm", "config", "get", "registry"])).trim();
  const env = { PATH, YARN_NPM_REGISTRY_SERVER, YARN_ENABLE_TELEMETRY: "0" };
  await run(project, ["yarn", "add", `pulumi-hostkit@file:${tarball}`, ...flavours.esm.packages], env);
  await runsUp(project, PATH);
});

test.concurrent("pulumi new makes a project of the tarball's template, on Node 20 with its npm", async () => {
  const [unpacked, project] = [await unpack("with a space-"), mkdtempSync(join(scratch, "project-"))];
  await withStack(project, await pathWith(20), async (stack, sandbox) => {
    const settings = ["domain=www.example.com", "zone=example.com", "address=203.0.113.10", "server=1a2b3c4d"];
    const flags = ["--yes", "--name=user", `--stack=${stack.name}`, ...settings.map((pair) => `--config=${pair}`)];
    const env = { npm_config_prefer_offline: "true", npm_config_audit: "false" };
    await stack.must(["new", join(unpacked, "template"), ...flags], { env });

    const read = (name) => JSON.parse(readFileSync(join(project, name), "utf8"));
    for (const { dependencies } of [read("package.json"), read("package-lock.json").packages[""]])
      expect(dependencies["pulumi-hostkit"]).toMatch(/^file:vendor\/pulumi-hostkit-.*\.tgz$/);
    expect([read("package.json").scripts, existsSync(join(project, "add-hostkit.mjs"))]).toEqual([{}, false]);

    rmSync(unpacked, { recursive: true });
    expect((await stack.must(["up", "--yes", "--skip-preview"])).output).toContain("6 created");
    expect(sandbox.lunanode.state.zones.size).toBe(1);
  });
});

/** What an editor shows for a word of the project's index.ts. */
function hover(project: string, word: string) {
  const file = join(project, "index.ts");
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getScriptFileNames: () => [file],
    getScriptVersion: () => "1",
    getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(ts.sys.readFile(name) ?? ""),
    getCompilationSettings: () => ({ strict: true, target: ts.ScriptTarget.ES2020, module: ts.ModuleKind.CommonJS }),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
  });
  return ts.displayPartsToString(service.getQuickInfoAtPosition(file, program.indexOf(word)).documentation);
}
