// The rehearsal of a plan, on the stand-in engine's checked inputs.
import { renderComment } from "../../../cli/preview/markdown/comment";
import { planOf } from "../../../cli/preview/plan/plan";
import { documentSchema } from "../../../cli/preview/input/document";
import { rehearsePlan } from "../../../cli/preview/rehearsal";
import { UNKNOWN } from "../../../provider/declaration/values";
import { settingsOrReason } from "../../../provider/host/preview-reports";
import { environmentName } from "../../../provider/settings";
import { decode, tokenOf } from "../../../provider/state/encoding";
import { legacy, metal, panel } from "../../resources/pebblehost/steps";
import { tables } from "../../resources/rows";
import { deployment, site, sourceMaker } from "../../support/baota";
import { ref, secret, succeeded } from "../../support/program";
import { prerequisites, subject } from "../../support/row";
import { record, vm, volume, zone } from "../../support/steps";
import { worldForEachTest } from "../../support/world";

const world = worldForEachTest();
const source = sourceMaker();
const writes = () =>
  tables.flatMap(({ simulator }) => world.sandbox[simulator].endpoint.calls).filter(({ write }) => write).length;

async function rehearsed(program, env = world.sandbox.env) {
  const { engine } = world;
  const stepOf = (name) => program.find((step) => step.name === name);
  const urnOf = (name) => `urn:pulumi:dev::test::${tokenOf(stepOf(name).type)}::${name}`;
  const steps = (await engine.preview(program)).map((line) => {
    const [op, name] = line.split(" ");
    const old = engine.state.find((entry) => entry.name === name);
    const referred = (value) =>
      [...JSON.stringify(value ?? null).matchAll(/"\$ref":\["([^"]+)"/g)].map(([, other]) => urnOf(other));
    const propertyDependencies = Object.fromEntries(
      Object.entries(stepOf(name).args).map(([key, value]) => [key, referred(value)]),
    );
    return {
      op,
      urn: urnOf(name),
      oldState: old,
      newState: { inputs: engine.checked.get(name), propertyDependencies },
    };
  });
  const plan = planOf(documentSchema.parse({ steps }));
  const before = writes();
  await rehearsePlan(plan.changes, async (declaration, { urn, oldState }) => {
    const { name, args } = stepOf(urn.split("::").at(-1));
    return {
      request: decode({
        ...engine.checked.get(name),
        ...(declaration.inputs.source?.localPath && { source: args.source }),
      }),
      held: oldState && { id: oldState.id, prior: decode(oldState.outputs) },
      settings: settingsOrReason(declaration, (key) => env[environmentName(...(key.split(":") as [string, string]))]),
    };
  });
  expect(writes()).toBe(before);
  const findings = Object.fromEntries(plan.changes.map(({ resource, findings }) => [resource.name, findings]));
  return { findings, comment: renderComment({ plan, subject: {} }) };
}

test.each(tables.map((table) => [table.simulator, table] as const))(
  "%s: no step that works is said to fail",
  async (_name, { rows }) => {
    const base = prerequisites(rows);
    const at = (stage) => [...base, ...rows.map((row) => subject(row, stage))];
    for (const program of [at("create"), base, at("create"), at("update"), at("replace")]) {
      if (program !== base) {
        const doubts = Object.entries((await rehearsed(program)).findings).filter(
          ([, found]) => found.refusal ?? found.unchecked,
        );
        expect(doubts).toEqual([]);
      }
      if (program === base || world.engine.state.length > 0) succeeded(await world.engine.up(program));
    }
  },
);

test("a misspelt name is found beside values that are not known yet", async () => {
  const { findings } = await rehearsed([
    vm("web", { image: "Ubunto 24.04", sshKeyIds: [UNKNOWN] }),
    volume("data", { region: "torronto" }),
    record("www", { zone: "exampel.com", value: ref("web", "ipv4") }),
    deployment("app", { site: "nowhere.example.com", source: source({ a: "a" }) }),
  ]);
  expect(
    Object.values(findings)
      .map(({ refusal }) => /no [\w ]+ "[^"]+"/.exec(refusal)?.[0])
      .sort(),
  ).toEqual([
    'no DNS zone "exampel.com"',
    'no image "Ubunto 24.04"',
    'no region "torronto"',
    'no site "nowhere.example.com"',
  ]);
});

const stepOf = (type, args) => ({ name: "it", type, args });
const refusedBeforeAnyWrite = [
  vm("it", { plan: "m.999" }),
  vm("it", { floatingIp: "203.0.113.250" }),
  volume("it", { image: "No Such System" }),
  stepOf("lunanode:FloatingIp", { region: "nowhere" }),
  stepOf("lunanode:SecurityGroup", { region: "nowhere" }),
  stepOf("lunanode:Image", { region: "toronto", vmId: "999" }),
  stepOf("lunanode:Image", { region: "toronto", sourceImageId: "999999" }),
  stepOf("lunanode:VolumeSnapshot", { volumeId: "999" }),
  stepOf("lunanode:MonitorCheck", { type: "icmp", parameters: { taget: "203.0.113.7" } }),
  stepOf("lunanode:MonitorCheck", { type: "icmp", parameters: { target: "203.0.113.7" }, contactIds: ["999"] }),
  stepOf("baota:Site", { domain: "old.example.com", php: "5.2" }),
  stepOf("baota:FirewallRule", { ports: 22, action: "drop" }),
  stepOf("panelica:Account", { username: "shop", email: "shop@example.net", plan: "No Such Plan" }),
  stepOf("panelica:Domain", { name: "example.com", account: "nobody" }),
  panel.folder("it", { path: "server.properties", source: source({ a: "a" }) }),
  legacy.schedule("it", { command: "No Such Command", every: "1d" }),
  metal.install("it", { os: "No Such System" }),
  metal.install("it", { ip: "203.0.113.250" }),
];

test("what `up` refuses before its first write, the rehearsal refuses in the same words", async () => {
  for (const step of refusedBeforeAnyWrite) {
    const { refusal = `${step.type} is not refused` } = (await rehearsed([step])).findings.it;
    expect((await world.engine.up([step])).error).toContain(refusal.split("\n")[0]);
  }
  expect(writes()).toBe(0);
});

test("without credentials or a reply, it says what it could not check", async () => {
  world.sandbox.pebblehost.endpoint.inject({ kind: "html503", times: 99 });
  const { comment } = await rehearsed([vm("web"), panel.database("db")], {
    ...world.sandbox.env,
    LUNANODE_API_KEY: "",
  });
  expect(comment).toMatch(/^### 🟡 2 to create$[^]*Not checked \(2\)[^]*LunaNode needs apiKey[^]*HTTP 503/m);
});

test("an adoption shows what it overwrites, hides a secret, and says when it is refused", async () => {
  succeeded(
    await world.engine.up([
      zone("main"),
      record("www", { value: "192.0.2.1" }),
      record("txt", { type: "TXT", value: "old-token" }),
      volume("data"),
    ]),
  );
  const adopting = (step, args) => ({
    ...step,
    args: { ...step.args, ...args },
    opts: { import: world.engine.output(step.name, "id") },
  });
  const program = [
    adopting(record("www"), { value: "192.0.2.99" }),
    adopting(record("txt"), { type: "TXT", value: secret("new-token") }),
    adopting(volume("data"), { region: "montreal" }),
  ];
  await world.engine.forget(["main", "www", "txt", "data"]);
  const { comment } = await rehearsed(program);
  expect(comment).toContain("| value | `192.0.2.1` | `192.0.2.99` |");
  expect(comment).toMatch(/was not adopted: region is "toronto", not "montreal"/);
  expect(comment).not.toContain("old-token");
});

test("a release shows its files, the largest group first and capped, and its commands, all as text", async () => {
  const many = (prefix, count) =>
    Object.fromEntries(Array.from({ length: count }, (_, index) => [`${prefix}${index}.js`, "x"]));
  const app = (files, args = {}) => [
    site("site"),
    deployment("app", { source: source(files), afterSwitch: ["true '```'"], ...args }),
  ];
  succeeded(await world.engine.up(app({ "index.html": "one", ...many("assets/old", 50) }, { afterSwitch: [] })));
  const { comment } = await rehearsed(
    app({ "index.html": "two", "a/@all [x](y).txt": "", ...many("assets/new", 500) }),
  );
  expect(comment).toMatch(
    /501 added, 1 changed, 50 removed[^]*```diff\n@@ assets\/ 500 added, 50 removed @@[^]*and 538 more\n[^]*! index.html/,
  );
  expect(comment).toContain("\n+ a/@all [x](y).txt\n```");
  expect(comment).toContain("````text\n# after the switch\n$ true '```'\n````");

  const { findings } = await rehearsed([
    site("site", { remark: "changes too" }),
    app({ a: "a" }, { rollbackTo: "abc" })[1],
  ]);
  expect(findings.app.refusal).toMatch(/rollbackTo names abc, which is not a kept release/);
});

test("a new Deployment is refused where it would publish what lies above the site's run path", async () => {
  succeeded(await world.engine.up([site("site")]));
  const { baota } = world.sandbox;
  baota.state.vhosts[0].root += "/public";
  const whole = source({ "public/index.html": "Shop", "config/mail.yml": "secret" });
  const { findings } = await rehearsed([site("site"), deployment("app", { source: whole })]);
  expect(findings.app.refusal).toMatch('Set documentRoot: "public"');
});

test("a Folder shows its files and what is in their way, and a Restart that it restarts", async () => {
  const program = (files) => [
    panel.folder("plugins", { source: source(files) }),
    panel.restart("apply", { triggers: [ref("plugins", "content")] }),
  ];
  succeeded(await world.engine.up(program({ "a-1.jar": "1", "b.jar": "b", "c.jar": "c" })));
  const edited = program({ "a-2.jar": "2", "b.jar": "B", "c.jar": "c" });
  expect((await rehearsed(edited)).comment).toMatch(
    /The server restarts[^]*```diff\n\+ a-2.jar\n! b.jar\n- a-1.jar\n```/,
  );
  world.sandbox.pebblehost.writeFile("/plugins/a-2.jar", "theirs");
  expect((await rehearsed(edited)).findings.plugins.refusal).toMatch(/did not put there: plugins\/a-2.jar/);
});
