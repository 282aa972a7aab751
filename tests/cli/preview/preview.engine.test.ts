import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { load } from "js-yaml";
import { LunanodeClient } from "../../../provider/clients/lunanode";
import { startSandbox } from "../../../sandbox";
import { vmArgs } from "../../resources/lunanode/rows";
import { startGithub } from "../../support/github";
import { ref, secret, succeeded } from "../../support/program";
import { checkout, RealEngine } from "../../support/real-engine";
import { read } from "./reading";

const declare =
  (type: string, defaults: object) =>
  (name: string, args = {}, opts = {}) => {
    return { name, type: `lunanode:${type}`, args: { ...defaults, ...args }, opts };
  };
const vm = declare("Vm", vmArgs);
const volume = declare("Volume", { region: "toronto", sizeGb: 5 });
const record = declare("DnsRecord", { zone: ref("main", "name"), name: "@", type: "TXT" });
const unchanged = [
  declare("DnsZone", { name: "example.com" })("main"),
  record("www", { type: "A", value: ref("web", "ipv4") }),
  declare("ReverseDns", { ip: ref("web", "ipv4"), hostname: "www.example.com" })("ptr", {}, { protect: true }),
  record("note", { value: "hello" }),
  volume("data"),
];
const deployed = [
  vm("web", { name: "web" }),
  vm("worker", { name: "worker" }),
  ...unchanged,
  declare("VolumeAttachment", { vmId: ref("worker"), volumeId: ref("data") })("data"),
  volume("old", { name: "old" }),
  volume("kept", {}, { retainOnDelete: true }),
  record("token", { value: secret("first-s3cr3t") }),
];

let sandbox, engine: RealEngine, github, api: LunanodeClient;
beforeAll(async () => {
  [sandbox, github] = await Promise.all([startSandbox({ asyncMs: 20 }), startGithub()]);
  // The key is only in the stack's encrypted config, where the cost has to find it.
  const { LUNANODE_API_KEY: apiKey, ...env } = sandbox.env;
  api = new LunanodeClient({ apiKey, apiId: env.LUNANODE_API_ID, baseUrl: env.LUNANODE_BASE_URL });
  engine = await RealEngine.start(env);
  await engine.stack.must(["config", "set", "--secret", "lunanode:apiKey", apiKey]);
  succeeded(await engine.up(deployed));
});
afterAll(async () => {
  engine?.dispose();
  await api.close();
  await Promise.all([sandbox.close(), github.close()]);
});

async function execute(command: string, args: string[], env: object = {}, input = "") {
  const inherited = Object.entries(engine.stack.env).filter(([name]) => !/^(GITHUB|GH|HOSTKIT_GITHUB)_/.test(name));
  const child = spawn(command, args, { cwd: engine.stack.scratch, env: { ...Object.fromEntries(inherited), ...env } });
  // A command that has already ended leaves nobody to read it.
  child.stdin.on("error", () => undefined).end(input);
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  return { code, stdout, stderr };
}

function preview(args: string[], env?: object, input?: string) {
  const command = [join(checkout, "bin", "pulumi-hostkit.js"), "preview", "--cwd", engine.stack.project];
  return execute(process.execPath, [...command, ...args], env, input);
}

/** Runs action.yml's step as a runner would. */
async function action(inputs: Record<string, string>, env = {}) {
  const manifest = load(readFileSync(join(checkout, "action.yml"), "utf8"));
  const [{ run, env: variables }] = manifest.runs.steps;
  const given = { "github-token": "workflow-token", cwd: engine.stack.project, stack: engine.stack.name, ...inputs };
  const fill = (expression) =>
    expression.replace(/\$\{\{ inputs\.([\w-]+) }}/, (_all, name) => given[name] ?? manifest.inputs[name].default);
  const output = join(engine.stack.scratch, "output");
  writeFileSync(output, "");
  const outcome = await execute("bash", ["--noprofile", "--norc", "-eo", "pipefail", "-c", run], {
    ...github.env,
    ...Object.fromEntries(Object.entries(variables).map(([name, expression]) => [name, fill(expression)])),
    GITHUB_TOKEN: undefined,
    GITHUB_OUTPUT: output,
    RUNNER_TEMP: engine.stack.scratch,
    ...env,
  });
  const lines = readFileSync(output, "utf8").trim().split("\n");
  return { ...outcome, outputs: Object.fromEntries(lines.map((line) => line.split("="))) };
}

const verdicts = () => github.comments.map(({ body }) => read(body).verdict);

test("the action comments a plan with every kind of change", async () => {
  const { volume_id } = await api.send<{ volume_id: string }>("volume/create", {
    region: "toronto",
    label: "x",
    size: 5,
  });
  engine.write([
    vm("web", { name: "web", plan: "m.4", image: "ubuntu 24.04 64-bit" }),
    vm("worker", { name: "worker", image: "Debian 12" }),
    vm("cache"),
    ...unchanged,
    record("standby", { name: "standby", type: "A", value: ref("cache", "ipv4") }),
    volume("found", { sizeGb: 8 }, { import: volume_id }),
    record("token", { value: secret("second-s3cr3t") }),
  ]);
  const { code, outputs } = await action({ "fail-on": "destructive" });
  expect([code, outputs.result]).toEqual([3, "destructive"]);
  const [{ body }] = github.comments;
  expect(readFileSync(outputs["markdown-file"], "utf8")).toBe(body);
  expect(read(body).sections).toEqual({
    Delete: [
      "lunanode.Volume old / ⚠️ Its data is lost | name old · region toronto · sizeGb 5",
      // The engine deletes it as a part of the VM's replacement, and plain `--json` shows no delete for it.
      expect.stringMatching(/^lunanode.VolumeAttachment data \| /),
    ],
    Replace: [
      "lunanode.Vm worker / ⚠️ Its disk is lost / Deletes before it creates | image / forces replacement | Ubuntu 24.04 | Debian 12",
    ],
    Update: [
      "lunanode.DnsRecord token | value | secret | secret, changed",
      "lunanode.Vm web / +$7.00 a month | plan | m.2 | m.4",
    ],
    Create: [
      "lunanode.DnsRecord standby | zone example.com · name standby · type A · value known after apply, from cache",
      "lunanode.Vm cache / +$7.00 a month | region toronto · plan m.2 · image Ubuntu 24.04",
    ],
    "Adopt and overwrite": [`lunanode.Volume found / Adopts ${volume_id} | sizeGb | 5 | 8`],
    "Only in Pulumi's state": ["lunanode.Volume kept | No longer managed, but not deleted (retainOnDelete)"],
  });
  expect(body).toContain("**Monthly cost: +$14.00**");
  expect(body).not.toMatch(/s3cr3t|__|exports\.handler/);
});

test("the same comment reports a Pulumi that cannot start, and then a plan without changes", async () => {
  engine.write(deployed);
  expect((await action({}, { PULUMI_CONFIG_PASSPHRASE: "wrong" })).code).toBe(1);
  expect(verdicts()).toEqual(["❌ test/sandbox: Preview failed"]);
  expect(github.comments[0].body).toContain("incorrect passphrase");
  expect((await action({ "fail-on": "changes" })).code).toBe(0);
  expect(verdicts()).toEqual(["✅ test/sandbox: No changes"]);
});

test("the action says what is wrong with its inputs", async () => {
  expect(await action({ refresh: "yes" })).toMatchObject({ code: 2, stdout: expect.stringContaining("true or false") });
  expect(await action({ cwd: "." })).toMatchObject({ code: 2, stdout: expect.stringContaining("Run npm ci") });
});

test("a failed preview is known by its saved output alone", async () => {
  engine.write([...deployed, vm("typo", { plann: "m.2" })]);
  const saved = await engine.stack.run(["preview", "--json", "--color=always"]);
  const { code, stdout } = await preview(["--from", "-"], {}, saved.output);
  expect([code, read(stdout).verdict]).toEqual([1, "❌ test/sandbox: Preview failed"]);
  expect(stdout).toContain('there is no argument "plann"');
  expect(stdout).not.toMatch(/u001b|<\{%/);
});

test("what up would refuse fails the check, with no write and no call for what stays", async () => {
  const { calls } = sandbox.lunanode.endpoint;
  engine.write([...deployed.with(0, vm("web", { name: "web", plan: "m.44" })), vm("new", { image: "Ubunto 24.04" })]);
  calls.length = 0;
  const { code, stdout } = await preview([]);
  expect([code, read(stdout).verdict]).toEqual([1, "❌ test/sandbox: 1 to update, 1 to create; 2 would be refused"]);
  expect(stdout).toMatch(/no image "Ubunto 24.04"[^]*no plan "m.44"/);
  expect(calls.filter(({ action, write }) => write || /^(dns2|volume)/.test(action))).toEqual([]);
});

test("an address that may change stays unknown, and a refusal is printed once", async () => {
  const moved = deployed.with(0, vm("web", { name: "web", floatingIp: "203.0.113.99" }));
  await expect(engine.preview(moved)).rejects.toThrow(/ptr[^]*protect/);
  const { output } = await engine.up(
    deployed.map((step) => (step.name === "old" ? volume("old", { sizeGb: 1 }) : step)),
  );
  // Before its diagnostics, the engine shows any provider's error as a status line.
  expect(output.split("Diagnostics:")[1].match(/cannot shrink/g)).toHaveLength(1);
});

test("--refresh shows what was changed outside Pulumi, and only that", async () => {
  const ids = Object.fromEntries((await engine.entries()).map(({ name, id }) => [name, id]));
  const [zone_id, record_id] = ids.note.split("/");
  await api.send("dns2/record-remove", { zone_id, record_id });
  await api.send("vm/rename", { vm_id: ids.web, hostname: "by-hand" });
  await api.send("vm/stop", { vm_id: ids.worker });
  sandbox.lunanode.settle();
  engine.write(deployed);
  const { code, stdout } = await preview(["--refresh", "--fail-on", "changes"]);
  const { verdict, sections } = read(stdout);
  expect([code, verdict]).toEqual([3, "🟡 test/sandbox: 1 to update, 1 to create; 3 changed outside Pulumi"]);
  expect(sections["Changed outside Pulumi"]).toEqual([
    "lunanode.DnsRecord note |  |  | Deleted | Makes it again",
    "lunanode.Vm web | name | web | by-hand | Overwrites it",
    "lunanode.Vm worker | state | running | stopped | Leaves it",
  ]);
});
