// An empty value or a default, written out where nothing was, is no change. Nor is taking it out again.
import { parseArgument } from "../../../provider/declaration/problems";
import { check } from "../../../provider/plan/check";
import { diff } from "../../../provider/plan/diff";
import { decode } from "../../../provider/state/encoding";
import { NOTHING_STORED } from "../../../provider/state/format";
import { declarationOf, declarationsOf } from "../../../resources/registry";
import { tables } from "../../resources/rows";
import { site } from "../../support/baota";
import { succeeded } from "../../support/program";
import { prerequisites, subject, subjectName } from "../../support/row";
import { actions, stepsOf, vm } from "../../support/steps";
import { worldForEachTest } from "../../support/world";

const world = worldForEachTest();
const up = (...steps) => world.engine.up(steps);

const shapeOf = (schema) => schema.def.innerType ?? schema.def.in?.def.options?.[0] ?? schema.def.in;

/** The empty value of an argument's type, told from its schema. */
function emptyOf(schema) {
  const { type, options, entries, out } = schema.def;
  if (type === "pipe" && schema.def.in.def.type === "transform") return emptyOf(out);
  if (type === "union") return options.some((option) => emptyOf(option) === "") ? "" : undefined;
  if (type === "string" || entries) return "";
  return { array: [], record: {} }[type] ?? (shapeOf(schema) && emptyOf(shapeOf(schema)));
}

/** For each argument that may be omitted, the values that say no more than that. */
function harmlessEdits({ inputs }): [string, unknown][] {
  return Object.entries<{ schema; derived; vendorDefault; change }>(inputs).flatMap(
    ([name, { schema, derived, vendorDefault, change }]) => {
      const omitted = parseArgument(name, schema, undefined);
      if (derived || omitted.problems.length > 0) return [];
      // Where the default list has items, as for egress, the empty one is the way to say "none".
      const empty = Array.isArray(omitted.value) && omitted.value.length > 0 ? undefined : emptyOf(schema);
      const values = [
        empty,
        omitted.value,
        vendorDefault,
        change === "local" && schema.safeParse(false).success ? false : undefined,
      ];
      return values.filter((value) => value !== undefined).map((value): [string, unknown] => [name, value]);
    },
  );
}

test("the edits are found in the declarations", () => {
  expect(harmlessEdits(declarationOf("lunanode:Vm"))).toEqual([
    ...["name", "image", "bootVolumeId"].map((name) => [name, ""]),
    ["sshKeyIds", []],
    ...["setPassword", "volumeVirtio"].map((name) => [name, false]),
    ["affinityGroup", ""],
    ...["startupScriptIds", "securityGroupIds"].map((name) => [name, []]),
    ...["networkId", "floatingIp", "state"].map((name) => [name, ""]),
    ["state", "running"],
  ]);
});

test.each(declarationsOf().map((declaration) => [declaration.type, declaration] as const))(
  "%s: no optional argument that state lacks is changed by one",
  async (_type, full) => {
    for (const [name, value] of harmlessEdits(full)) {
      const alone = { ...full, inputs: { [name]: full.inputs[name] }, review: undefined };
      const plan = async (olds, given) => {
        const { request, failures } = await check(alone, olds, decode({ __label: "x", ...given }));
        const stored = { ...NOTHING_STORED, ...request };
        return { stored, outcome: [name, value, failures, diff(alone, "1", olds, request, false).changes] };
      };
      const before = (await plan(decode({ __label: "x" }), {})).stored;
      const written = await plan(before, { [name]: value });
      expect(written.outcome).toEqual([name, value, [], false]);
      expect((await plan(written.stored, {})).outcome).toEqual([name, value, [], false]);
    }
  },
);

const rows = tables.flatMap(({ simulator, rows }) => rows.map((row) => [row.type, simulator, row] as const));

test.each(rows)("%s: none changes a real object, nor does writing out what it has", async (type, simulator, row) => {
  const declaration = declarationOf(type);
  const program = (args) => [...prerequisites([row]), { ...subject(row, "create"), args }];
  const valid = (args) => world.engine.preview(program(args)).then(Boolean, () => false);
  succeeded(await up(...prerequisites([row])));
  let least = row.create.args;
  for (const name of Object.keys(least)) {
    if (await valid({ ...least, [name]: undefined })) least = { ...least, [name]: undefined };
  }
  succeeded(await up(...program(least)));

  const present = Object.entries(declaration.inputs)
    .filter(([name, { derived }]) => !derived && !(name in declaration.outputs))
    .map(([name]) => [name, world.engine.output(subjectName(row), name)] as const);
  // An empty value clears a setting that someone has made, and an image's default format follows from its URL.
  const meant = ([name, value]) =>
    (declaration.kind === "setting" || (name === "format" && value)) && world.engine.output(subjectName(row), name);
  const edits = [...harmlessEdits(declaration).filter((edit) => !meant(edit)), ...present];
  world.sandbox[simulator].endpoint.calls.length = 0;
  for (const [name, value] of edits.filter(([name, value]) => least[name] === undefined && value !== undefined)) {
    const edited = program({ ...least, [name]: value });
    expect([name, value, await world.engine.preview(edited)]).toEqual([name, value, []]);
    succeeded(await up(...edited));
    expect([name, value, await world.engine.preview(program(least))]).toEqual([name, value, []]);
  }
  expect(actions(world.sandbox[simulator])).toEqual([]);
});

test("a VM stays in the default group through a refresh and an update, until it has had another list", async () => {
  const groups = () => [...world.sandbox.lunanode.state.vms.values()][0].groupIds;
  succeeded(await up(vm("web")));
  const stock = [...groups()];
  expect(succeeded(await up(vm("web", { securityGroupIds: [] }))).output).toMatch(/leaves what the vendor gave it/);
  succeeded(await world.engine.refresh());
  succeeded(await up(vm("web", { securityGroupIds: [], plan: "m.4" })));
  expect(await world.engine.preview([vm("web", { securityGroupIds: [], plan: "m.4" })])).toEqual([]);
  expect(groups()).toEqual(stock);
  for (const securityGroupIds of [stock, []]) succeeded(await up(vm("web", { securityGroupIds, plan: "m.4" })));
  expect(groups()).toEqual([]);
});

test("the id of the region's own network is no change either", async () => {
  succeeded(await up(vm("web")));
  const { networkId } = [...world.sandbox.lunanode.state.vms.values()][0];
  expect(await world.engine.preview([vm("web", { networkId })])).toEqual([]);
});

test("an empty value still clears what someone has set", async () => {
  succeeded(await up(site("site")));
  world.sandbox.baota.state.sites[0].ps = "by hand";
  succeeded(await world.engine.refresh());
  succeeded(await up(site("site", { remark: "" })));
  expect(world.sandbox.baota.state.sites[0].ps).toBe("");
});

test("an empty member of an object is none", async () => {
  const schedule = (task) =>
    stepsOf("pebblehost:Schedule", { server: "1a2b3c4d", cron: "@daily" })("s", { tasks: [task] });
  succeeded(await up(schedule({ power: "restart" })));
  expect(await world.engine.preview([schedule({ power: "restart", command: "", delaySeconds: null })])).toEqual([]);
});

test.each([
  ["pebblehost:FirewallRule", { server: "1a2b3c4d", port: 25565, allow: true, source: "" }, /^source /],
  ["pebblehost:Database", { server: "1a2b3c4d", name: "shop", allowFrom: " " }, /^allowFrom /],
  ["lunanode:SecurityGroup", { region: "toronto", ingress: [{ protocol: "tcp", cidr: "" }] }, /^ingress\[0\]\.cidr /],
  ["lunanode:Volume", { region: "toronto", sizeGb: 5, name: [] }, /^name must be a string/],
  ["lunanode:DnsZone", { name: "example.com", ttl: "" }, /^ttl must be a number/],
])("%s refuses an empty value that would open it up, or is of another type", async (type, args, problem) => {
  expect((await up(stepsOf(type)("x", args))).error).toMatch(problem);
});
