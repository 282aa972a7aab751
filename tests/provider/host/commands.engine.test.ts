// The flags of up, preview, refresh and destroy, and the state and stack commands.
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { backendUrl } from "../../../scripts/local-stack";
import { pulumiFeatures } from "../../support/manual";
import { checkout, sharedStack } from "../../support/real-engine";
import { actions } from "../../support/steps";

const stack = sharedStack(
  () => `
    const size = new pulumi.Config().getNumber("size") ?? 10;
    const data = volume("data", {}, { sizeGb: size });
    if (phase > 0) {
      const zone = new lunanode.DnsZone("zone", { name: "example.com" });
      const peers = new lunanode.SecurityGroup("peers", { region: "toronto" });
      const ingress = [{ protocol: "UDP", ports: "53" }, { protocol: "tcp", groupId: peers.id }];
      new lunanode.SecurityGroup("group", { region: "toronto", ingress });
      const value = data.id.apply((id) => "10 mx" + id);
      new lunanode.DnsRecord("mx", { zone: zone.id.apply(() => "example.com"), name: "example.com.", type: "MX", value });
      script("a", {}, { content: "# " + phase });
      script("b", {}, { content: "# " + phase, name: "fixed" });
    }
    if (phase === 3) volume("broken", {}, { region: "nowhere" });
    if (phase === 4) script("killed");
    exports.id = data.id;
    exports.secret = pulumi.secret("s3cret");`,
);
const lunanode = () => stack.sandbox.lunanode;
const volumes = () => [...lunanode().state.volumes.keys()];
const scripts = () => [...lunanode().state.scripts.values()].map(({ content }) => content).sort();
const file = (name) => join(stack.engine.stack.scratch, name);
const urn = (type, name, stackName = "prod") =>
  `urn:pulumi:${stackName}::test::pulumi-nodejs:dynamic/lunanode:${type}::${name}`;
const DISPLAY =
  "--diff --urns --show-config --show-full-output --show-reads --show-replacement-steps --show-sames --show-secrets " +
  "--debug --skip-config-validation --skip-plugin-pre-install --show-policy-exceptions --show-policy-remediations --suppress-outputs --suppress-permalink --suppress-progress";
let before;

test("what a saved plan could not know does not surprise the run", async () => {
  await stack.must(1, `preview --save-plan ${file("plan.json")} --import-file ${file("import.json")}`);
  expect(actions(lunanode())).toEqual([]);
  stack.engine.stack.env.PULUMI_EXPERIMENTAL = "true";
  await stack.must(1, `up --yes --skip-preview --plan ${file("plan.json")}`);
  delete stack.engine.stack.env.PULUMI_EXPERIMENTAL;
  before = await stack.entries();
  expect(before.mx.outputs).toMatchObject({ name: "@", priority: 10, value: `mx${before.data.id}.example.com` });
});

test("`pulumi import` fails and changes nothing", async () => {
  expect(JSON.parse(readFileSync(file("import.json"), "utf8")).resources).not.toHaveLength(0);
  const { code, output } = await stack.run(
    1,
    `import --yes --skip-preview pulumi-nodejs:dynamic/lunanode:Volume again ${before.data.id}`,
  );
  expect([code === 0, output]).toEqual([false, expect.stringContaining("code must be a string")]);
  expect(await stack.entries()).toEqual(before);
});

test("a new stack under a renamed stack's old name makes and destroys only its own", async () => {
  await stack.must(0, "stack rename prod");
  await stack.must(0, "stack init sandbox");
  expect(await stack.must(0, "up -y -f")).toContain("is not in this stack");
  expect(volumes()).toHaveLength(2);
  await stack.must(0, "destroy -y -f --stack sandbox");
  expect(volumes()).toEqual([before.data.id]);
  await stack.must(0, "stack select prod");
});

test("the renamed stack previews as it was", async () => {
  const { changeSummary } = JSON.parse(
    await stack.must(1, "preview --expect-no-changes --refresh --json --message note"),
  );
  expect(Object.keys(changeSummary)).toEqual(["same"]);
});

test("a targeted run changes only what it names, however it is displayed", async () => {
  await stack.must(
    2,
    `up -y -f --config size=20 --config-path --config-file Pulumi.prod.yaml --target ${urn("Volume", "data")} --target-dependents ${DISPLAY}`,
  );
  expect([lunanode().state.volumes.get(before.data.id).sizeGb, scripts()]).toEqual([20, ["# 1", "# 1"]]);
});

test("a run that excludes one resource, and in which another fails, does the rest", async () => {
  const { output } = await stack.run(
    3,
    "up -y -f --exclude **::b --exclude-dependents --continue-on-error --parallel 1",
  );
  expect([output, scripts()]).toEqual([expect.stringContaining('no region "nowhere"'), ["# 1", "# 3"]]);
});

test("a replaced or tainted resource gets a new object", async () => {
  await stack.must(2, `state taint -y ${urn("StartupScript", "a")} ${urn("DnsZone", "zone")}`);
  await stack.must(2, `state untaint -y ${urn("DnsZone", "zone")}`);
  await stack.must(2, "up -y --strict --replace **::peers");
  const now = await stack.entries();
  expect(
    Object.keys(now)
      .filter((name) => now[name].id !== before[name].id)
      .sort(),
  ).toEqual(["a", "peers"]);
  expect([scripts().length, lunanode().state.groups.has(before.peers.id)]).toEqual([2, false]);
});

test("replacing an object with a given name stops, and names the option that makes room", async () => {
  const { output } = await stack.run(2, "up -y -f --target-replace **::b");
  expect(output).toMatch(/exists already[^]*If you are replacing it, set deleteBeforeReplace: true/);
  expect((await stack.entries()).b.id).toBe(before.b.id);
});

test("after entries are moved out of the state, the old names get objects of their own", async () => {
  await stack.must(2, `state protect -y ${urn("Volume", "data")}`);
  await stack.must(2, `state unprotect -y ${urn("Volume", "data")}`);
  await stack.must(2, `state move -y --source prod --dest sandbox ${urn("Volume", "data")}`);
  await stack.must(2, `state rename -y --stack sandbox ${urn("Volume", "data", "sandbox")} moved`);
  await stack.must(2, `state remove -y ${urn("StartupScript", "a")}`);
  await stack.must(2, "up -y -f");
  expect([volumes().length, scripts().length]).toEqual([2, 3]);
  await stack.must(2, "destroy -y -f --stack sandbox");
  expect(volumes()).toEqual([(await stack.entries()).data.id]);
});

test("after a kill, the guard outlasts a refresh that keeps the pending create", async () => {
  lunanode().endpoint.inject({ kind: "stall", action: "script/create", onStrike: () => stack.engine.stack.kill() });
  await stack.run(4, "up -y -f");
  await stack.must(4, "cancel --yes");
  await stack.must(4, "refresh -y -f --skip-pending-creates");
  const { output } = await stack.run(4, "up -y -f");
  expect([output, scripts().length]).toEqual([expect.stringContaining("was made by a run that was cut short"), 4]);

  const pending = [urn("StartupScript", "killed"), /import: "(.*)"/.exec(output)[1]];
  await stack.must(
    4,
    `refresh -y -f --import-pending-creates ${pending.join(" --import-pending-creates ")} --clear-pending-creates`,
  );
  expect(await stack.entries()).not.toHaveProperty("killed");
});

test("once the pending create is cleared, what the killed run made is named and left alone", async () => {
  expect(await stack.must(4, "up -y -f")).toMatch(/"killed-\w+" \(\d+\) is not in this stack/);
  expect(scripts()).toHaveLength(5);
});

test("state is whole after it has been exported, repaired and migrated", async () => {
  const entries = await stack.entries();
  await stack.must(4, `stack export --file ${file("state.json")}`);
  await stack.must(4, `stack import --file ${file("state.json")}`);
  await stack.must(4, "state repair -y");
  await stack.must(4, "state upgrade -y");
  const { env } = stack.engine.stack;
  const source = env.PULUMI_BACKEND_URL;
  mkdirSync(file("elsewhere"));
  env.PULUMI_BACKEND_URL = backendUrl(file("elsewhere"));
  await stack.must(4, `stack migrate -y ${source} prod`);
  await stack.must(4, "stack select prod");
  expect(await stack.entries()).toEqual(entries);
});

test("a new passphrase keeps it too, and a previewed destroy writes nothing", async () => {
  const { env, project } = stack.engine.stack;
  stack.history.push("stack change-secrets-provider");
  const changed = spawnSync("pulumi", ["stack", "change-secrets-provider", "passphrase"], {
    cwd: project,
    env,
    input: "new\nnew\n",
  });
  expect(changed).toMatchObject({ status: 0 });
  env.PULUMI_CONFIG_PASSPHRASE = "new";
  lunanode().endpoint.calls.length = 0;
  expect(await stack.must(4, "destroy --preview-only --refresh")).toContain("to delete");
  expect(actions(lunanode(), { writes: true })).toEqual([]);
});

test("the commands that show or file a stack change no object", async () => {
  const { id } = (await stack.entries()).data;
  expect(await stack.must(4, "stack output id")).toContain(id);
  expect(await stack.must(4, `state get ${urn("Volume", "data")}`)).toContain(id);
  await stack.must(4, `stack graph ${file("graph.dot")}`);
  expect(readFileSync(file("graph.dot"), "utf8")).toContain("lunanode:Volume::data");
  expect((await stack.must(4, "stack list")) + (await stack.must(4, "stack history"))).toContain("prod");
  for (const command of ["tag set team ops", "unselect", "remove -y --force prod"])
    await stack.must(4, `stack ${command}`);
  expect(volumes()).toEqual([id]);
});

test("each flag and command in the manual's table has been run", () => {
  const runElsewhere = ["--exclude-protected", "--ignore-protect", "--run-program", "--remove"];
  const commands = stack.history.map((command) => ` pulumi ${command} `);
  const wasRun = (feature) => commands.some((command) => command.includes(` ${feature} `.replace("* ", "")));
  const listed = pulumiFeatures().filter((feature) => /^(--|state |stack |pulumi )/.test(feature));
  expect(listed.filter((feature) => !wasRun(feature))).toEqual(runElsewhere);
});

test("the manual's table has every flag and command of this engine, and every option of this SDK", async () => {
  const page = readFileSync(join(checkout, "docs", "pulumi.md"), "utf8");
  const names = [];
  for (const command of ["up", "preview", "refresh", "destroy", "state", "stack"]) {
    const [, commands = "", flags] = /(?:Available Commands:([^]*))?\nFlags:([^]*)Global Flags/.exec(
      await stack.must(0, `${command} --help`),
    );
    if (commands) names.push(...commands.match(/^ {2}\S+/gm).map((name) => `${command} ${name.trim()}`));
    else
      names.push(
        ...flags.match(/(?<=^ +(-\w, )?)--[\w-]+/gm).map((flag) => flag.replace(/^(--show|--suppress)-.*/, "$1-*")),
      );
  }
  const sdk = ["resource", "invoke"]
    .map((name) => readFileSync(require.resolve(`@pulumi/pulumi/${name}.d.ts`), "utf8"))
    .join("");
  for (const [body] of sdk.matchAll(/^export interface \w*(Resource|Invoke|InvokeOutput)Options [^]*?^}/gm))
    names.push(...body.match(/(?<=^ {4})\w+(?=\?:)/gm));
  // `stack init` is the older name of `stack new`.
  expect(names.filter((name) => !page.includes(`\`${name}\``))).toEqual([
    "--help",
    "--help",
    "--help",
    "--help",
    "stack new",
  ]);
});
