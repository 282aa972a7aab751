// Pulumi's resource and invoke options. A title names, in backticks, the rows of docs/pulumi.md that it backs.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { visit } from "../../support/baota";
import { sharedStack } from "../../support/real-engine";
import { actions } from "../../support/steps";

let second, theirs;
const stack = sharedStack(
  ({ lunanode, env }) => {
    second = lunanode.addAccount();
    second.state.credit = 12.5;
    theirs = ["a", "b"].map((label) => lunanode.act("volume/create", { region: "toronto", label, size: 10 }).volume_id);
    return `
    const [A, B] = ${JSON.stringify(theirs)};
    pulumi.runtime.registerStackTransformation(({ name, props, opts }) =>
      name === "transformed" ? { props: { region: props.region, sizeGb: 15 }, opts: { ...opts, import: A } } : undefined);

    const luna = new lunanode.Provider("luna", { apiId: "${second.apiId}" }, { envVarMappings: { OTHER_KEY: "LUNANODE_API_KEY" } });
    const panel = new baota.Provider("panel", { apiKey: "${env.BAOTA_API_KEY}" });
    const outer = new pulumi.ComponentResource("test:index:Outer", "outer", {}, { providers: [luna, panel] });
    const inner = new pulumi.ComponentResource("test:index:Inner", "inner", {}, { parent: outer });
    const keyed = new pulumi.ComponentResource("test:index:Keyed", "keyed", {}, { providers: { lunanode: luna, baota: panel } });
    const site = new baota.Site("site", { domain: "shop.example.com" }, { parent: inner });
    const deep = volume("deep", { parent: site });
    volume("byKey", { parent: keyed });
    script("moved", { provider: phase === 3 ? luna : undefined });
    new baota.Deployment("app", { site: site.name, source: __dirname + "/dist" }, { parent: site, ignoreChanges: [phase > 1 ? "*" : "source"] });
    const secretly = ({ props, opts }) => ({ props: { ...props, password: "set-by-a-rule" }, opts });
    new baota.Database("db", { name: "shop" }, { parent: inner, transformations: [secretly] });

    volume("transformed");
    volume("adopted", { import: B, protect: true, additionalSecretOutputs: ["region"] });
    volume(phase === 1 ? "before" : "after", { aliases: [{ name: "before" }] });
    if (phase === 1) volume("kept", { retainOnDelete: true });
    const edited = { content: phase === 1 ? "#!/bin/sh" : "#!/bin/bash" };
    const changing = script("onChanges", { replaceOnChanges: ["content"] }, edited);
    script("hidden", { hideDiffs: ["content"] }, { content: "# hidden " + Math.min(phase, 2) });
    const trigger = phase === 1 ? "one" : "two";
    script("triggered", { replacementTrigger: trigger });
    script("namedTriggered", { replacementTrigger: trigger }, { name: "fixed" });
    script("alongside", { replaceWith: [changing] }, { name: "alongside" });
    volume("precious", { replacementTrigger: phase === 4 });
    script("first", { deleteBeforeReplace: true, replaceOnChanges: ["*"] }, edited);
    new pebblehost.Variable("jar", { server: "1a2b3c4d", name: "SERVER_JARFILE", value: "ours.jar" }, { replacementTrigger: trigger });
    new pebblehost.Variable(phase === 1 ? "slots" : "players", { server: "1a2b3c4d", name: "MAX_PLAYERS", value: 77 });
    if (phase === 1) {
      const zone = new lunanode.DnsZone("zone", { name: "example.com", allowDataLoss: true });
      new lunanode.DnsRecord("www", { zone: "example.com", name: "www", type: "A", value: "203.0.113.1" }, { deletedWith: zone, dependsOn: zone });
    }
    const unheeded = { version: "9.9.9", pluginDownloadURL: "http://127.0.0.1:9", ignoreChanges: ["contnet"] };
    script("warned", { ...unheeded, customTimeouts: { read: "1m", create: "5m" } });

    const read = lunanode.Volume.get("read", B);
    const again = deep.urn.apply((urn) => new lunanode.Volume("deep", {}, { urn }));
    const late = phase > 2 ? script("late") : deep;
    const awaited = lunanode.getPlanOutput({ name: "m.2" }, { dependsOn: [late] });
    exports.seen = {
      name: read.name,
      sizeGb: again.sizeGb,
      credits: Promise.all([{}, { parent: inner }, { provider: luna, async: true, version: "9.9.9" }].map(lunanode.getCredit)),
    };
    awaited.apply(({ name }) => pulumi.log.info("looked up " + name));`;
  },
  ({ env }) => ({ ...env, BAOTA_API_KEY: "", OTHER_KEY: second?.apiKey }),
);

const lunanode = () => stack.sandbox.lunanode;
const build = (text) => writeFileSync(join(stack.engine.stack.project, "dist", "index.html"), text);
let first, output, seen;

describe("in a first up", () => {
  beforeAll(async () => {
    stack.engine.stack.env.OTHER_KEY = second.apiKey;
    mkdirSync(join(stack.engine.stack.project, "dist"));
    build("one");
    output = await stack.must(1, "up -y -f");
    first = await stack.entries();
    ({ seen } = JSON.parse(await stack.must(1, "stack output --json")));
  });

  test("state names the program's own lines as the place of each resource", async () => {
    const { resources } = JSON.parse(await stack.engine.exported()).deployment;
    const ours = resources.filter(({ type, external }) => type.includes(":dynamic/") && !external);
    const places = ours.flatMap((entry) => [entry, ...entry.stackTrace]).map(({ sourcePosition }) => sourcePosition);
    const files = places.map((place) => place.replace(/#.*/, "")).filter((file) => !file.endsWith("/lazy-sdk.js"));
    expect(new Set(files)).toEqual(new Set(["project:///index.js"]));
  });

  test("`provider`, `providers`, `parent` and `envVarMappings` lead each vendor's resources to its own account", async () => {
    expect([...second.state.volumes.keys()].sort()).toEqual([first.deep.id, first.byKey.id].sort());
    expect((await visit(stack.sandbox)).text).toBe("one");
  });

  test("`import` adopts, also where `transformations` set it, and what they set counts as written", async () => {
    expect([first.transformed.id, first.adopted.id]).toEqual(theirs);
    expect(lunanode().state.volumes.get(theirs[0]).sizeGb).toBe(15);
    expect(first.db.outputs.password).toBe("set-by-a-rule");
    expect(await stack.engine.exported()).not.toContain("set-by-a-rule");
  });

  test("`additionalSecretOutputs` are encrypted", async () => {
    const { resources } = JSON.parse(await stack.engine.exported()).deployment;
    expect(resources.find(({ urn }) => urn.endsWith("::adopted")).outputs.region).toHaveProperty("ciphertext");
  });

  test("`id` and `urn` read, and a look-up heeds `provider`, `parent` and `async`", () => {
    expect(seen).toEqual({ name: "b", sizeGb: 10, credits: [lunanode().state.credit, 12.5, 12.5] });
  });

  test("`customTimeouts` reach the provider, and `version`, `pluginDownloadURL` and `customTimeouts.read` are warned of", () => {
    expect(first.warned.inputs.__options).toMatchObject({ timeouts: { create: 300 } });
    for (const words of [
      "The version option",
      "The pluginDownloadURL option",
      "customTimeouts.read",
      "getCredit: The version option",
    ])
      expect(output).toContain(`${words} has no effect`);
    expect(output).toContain('names "contnet", which is no argument. Did you mean "content"?');
  });
});

describe("in a second", () => {
  let now;
  const isNew = (name) => now[name].id !== first[name].id && !lunanode().state.scripts.has(first[name].id);
  beforeAll(async () => {
    build("two");
    lunanode().endpoint.calls.length = 0;
    output = await stack.must(2, "up -y -f --diff");
    now = await stack.entries();
  });

  test("`ignoreChanges` keeps a changed source off the site", async () => {
    expect((await visit(stack.sandbox)).text).toBe("one");
    expect(JSON.stringify(now.app)).not.toContain(stack.engine.stack.project);
  });

  test("`replaceOnChanges`, `replacementTrigger`, `replaceWith` and `deleteBeforeReplace` give new objects, with or without a name", () => {
    expect(["onChanges", "triggered", "namedTriggered", "alongside", "first"].filter((name) => !isNew(name))).toEqual(
      [],
    );
  });

  test("`aliases` and `retainOnDelete` keep their objects, and `deletedWith` and `dependsOn` leave a record to its zone", () => {
    expect([now.after.id, now.kept, lunanode().state.volumes.has(first.kept.id)]).toEqual([
      first.before.id,
      undefined,
      true,
    ]);
    expect(actions(lunanode()).filter((action) => /^dns2.*remove/.test(action))).toEqual(["dns2/zone-remove"]);
  });

  test("`hideDiffs` hides", () => {
    expect(output).toContain("#!/bin/bash");
    expect(output).not.toContain("# hidden 2");
    expect(now.hidden.outputs.content).toBe("# hidden 2");
  });
});

test("a look-up with `dependsOn` waits in a preview, and another provider is said to move nothing", async () => {
  expect(output).toContain("looked up m.2");
  const preview = await stack.must(3, "preview");
  expect(preview).not.toContain("looked up");
  expect(preview).toContain("moved: warning: its provider or settings have changed");
});

test("a trigger needs consent to lose data", async () => {
  expect((await stack.run(4, "preview")).output).toMatch(
    /replacementTrigger, replaceWith or deletedWith replaces[^]*allowDataLoss/,
  );
});

test("`protect` and `--exclude-protected` keep an object, and a replaced or renamed setting still goes back", async () => {
  await stack.must(2, "destroy -y -f --exclude-protected");
  expect([...lunanode().state.volumes.keys()].sort()).toEqual([theirs[1], first.kept.id].sort());
  expect(JSON.stringify(stack.sandbox.pebblehost.server.variables)).not.toMatch(/ours\.jar|"77"/);
  expect((await stack.run(2, "destroy -y -f")).output).toContain("protected");
});

test("`--ignore-protect` deletes it, and `--remove` the stack", async () => {
  await stack.must(2, "destroy -y -f --ignore-protect --remove");
  expect([...lunanode().state.volumes.keys()]).toEqual([first.kept.id]);
  expect(JSON.parse(await stack.must(2, "stack ls --json"))).toEqual([]);
});
