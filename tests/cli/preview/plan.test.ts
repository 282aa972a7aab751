import { commentOn, read } from "./reading";
import {
  BUCKET,
  create,
  failure,
  ours,
  preview,
  RECORD,
  remove,
  replace,
  step,
  UNKNOWN,
  update,
  urn,
  VM,
  VOLUME,
} from "./steps";

const SECRET = "[secret]";
const vm = { region: "toronto", plan: "m.2", image: "Ubuntu 24.04" };
const comment = (...steps: object[]) => commentOn(preview(steps));
const sections = (...steps: object[]) => read(comment(...steps)).sections;
const changed = (before: object, after: object, more?) =>
  sections(update(BUCKET, "b", before, after, more)).Update.map((row) => row.replace(/^.*?\| /, ""));

test("the verdict comes first, then what is most dangerous", () => {
  const { verdict, sections } = read(
    comment(
      create(VOLUME, "found", { sizeGb: 5, __options: { import: "17" } }),
      create(VM, "new", vm),
      update(RECORD, "www", { value: "192.0.2.1" }, { value: UNKNOWN }),
      update(VM, "web", vm, { ...vm, plan: "m.4" }),
      replace(VM, "db", vm, { ...vm, region: "roubaix" }, ["region"]),
      remove(RECORD, "old", { name: "old" }),
    ),
  );
  expect(verdict).toBe("🔴 shop/prod: 1 to delete, 1 to replace, 1 to update, 1 to create, 1 to adopt, 1 may change");
  expect(Object.entries(sections)).toEqual([
    ["Delete", ["lunanode.DnsRecord old | name old"]],
    ["Replace", ["lunanode.Vm db / ⚠️ Its disk is lost | region / forces replacement | toronto | roubaix"]],
    ["Update", ["lunanode.Vm web | plan | m.2 | m.4"]],
    ["Create", ["lunanode.Vm new | region toronto · plan m.2 · image Ubuntu 24.04"]],
    ["Adopt", ["lunanode.Volume found / Adopts 17 / What it overwrites was not checked | sizeGb 5"]],
    ["May change", ["lunanode.DnsRecord www | value | 192.0.2.1 | known after apply"]],
  ]);
});

test.each([
  [BUCKET, "aws.s3.Bucket"],
  ["random:index/randomId:RandomId", "random.RandomId"],
  ["kubernetes:apps/v1:Deployment", "kubernetes.apps.v1.Deployment"],
  ["pulumi:providers:aws", "aws.Provider"],
  ["pulumi-nodejs:dynamic:Resource", "dynamic.Resource"],
  [`shop:index:Site$${ours("newer/panel:Thing")}`, "newer.panel.Thing"],
])("%s reads %s", (type, short) => {
  expect(sections(create(type, "a::b", {})).Create).toEqual([`${short} a::b | `]);
});

test("reads and the stack itself are no change, and an operation from a newer engine is one", () => {
  const quiet = [step("read", VM, "looked-up", undefined, vm), create("pulumi:pulumi:Stack", "shop-prod", {})];
  expect(read(comment(...quiet)).verdict).toBe("✅ shop/prod: No changes");
  expect(read(comment(step("migrate", BUCKET, "b", {}, {}))).verdict).toBe("🟡 shop/prod: 1 to update");
});

describe("data loss", () => {
  test.each([
    ["a volume", remove(VOLUME, "x", {}), "Data will be lost"],
    ["a type of a newer version", remove(ours("newer:Db"), "x", { allowDataLoss: true }), "Data will be lost"],
    ["an unknown region", replace(VM, "x", vm, { ...vm, region: UNKNOWN }, ["region"]), "Data may be lost"],
    ["another provider's type", remove(BUCKET, "x", {}), "Check whether what is deleted or replaced holds data"],
  ])("is announced for %s", (_case, change, words) => {
    expect(comment(change)).toContain(words);
    expect(read(comment(change)).verdict).toMatch(/^🔴/);
  });

  test.each([
    ["a record", [remove(RECORD, "x", {})]],
    ["a VM that boots from a volume", [remove(VM, "x", { bootVolumeId: "1" })]],
    ["a retained volume", [remove(VOLUME, "x", {}, { old: { retainOnDelete: true } })]],
    ["a component", [remove("shop:index:Site", "x", {}, { old: { custom: false } })]],
    [
      "a volume that is adopted again",
      [remove(VOLUME, "x", {}), create(VOLUME, "y", { __options: { import: "x-id" } })],
    ],
  ])("is not announced for %s", (_case, steps) => {
    expect(comment(...steps)).not.toMatch(/lost|holds data/);
  });
});

describe("replacements", () => {
  test("a computed name is a consequence, not the cause", () => {
    const named = (name: string) => ({ name, __options: { autoName: name } });
    const change = replace(VM, "a", { ...vm, ...named("a-1") }, { ...vm, ...named("a-2"), image: "Debian 12" }, [
      "name",
      "image",
    ]);
    expect(sections(change).Replace).toEqual([
      "lunanode.Vm a / ⚠️ Its disk is lost | image / forces replacement | Ubuntu 24.04 | Debian 12",
      " | name (generated) | a-1 | a-2",
    ]);
  });

  test("a certain change beside a possible replacement is an update that says so", () => {
    const change = replace(VM, "a", vm, { ...vm, plan: "m.4", region: UNKNOWN }, ["region"]);
    expect(read(comment(change)).verdict).toBe("🔴 shop/prod: 1 to update (1 may be replaced)");
  });

  test("a reason that is no argument is named", () => {
    expect(sections(replace(BUCKET, "b", {}, {}, ["provider"])).Replace).toEqual([
      "aws.s3.Bucket b | provider / forces replacement |  | ",
    ]);
  });

  test("three steps count once, and what an earlier run left behind is a delete of its own", () => {
    const after = { ...vm, region: "roubaix" };
    const steps = [
      step("create-replacement", VM, "a", vm, after),
      replace(VM, "a", vm, after, ["region"]),
      step("delete-replaced", VM, "a", vm),
      step("delete-replaced", VM, "a", vm, undefined, { old: { id: "older", delete: true } }),
    ];
    expect(read(comment(...steps)).verdict).toBe("🔴 shop/prod: 1 to delete, 1 to replace");
    expect(sections(...steps).Delete[0]).toContain("Left by an unfinished replacement");
  });
});

describe("updates", () => {
  test("a spelling, a hidden input and an omitted argument are no change", () => {
    const before = { ...vm, state: "running", __options: { seed: "1" } };
    const after = { ...vm, image: "ubuntu 24.04 64-bit", plan: "m.4", __options: { seed: "2" } };
    expect(sections(update(VM, "a", before, after)).Update).toEqual(["lunanode.Vm a | plan | m.2 | m.4"]);
  });

  test("a newly declared argument is compared with what the vendor has", () => {
    const change = update(RECORD, "a", {}, { ttl: 60 }, { old: { outputs: { ttl: 3600 } } });
    expect(sections(change).Update).toEqual(["lunanode.DnsRecord a | ttl | 3600 | 60"]);
  });

  test("nested values go by their path, and an inserted item does not shift the rest", () => {
    const rules = [{ port: 22 }, { port: 80 }, { port: 443 }];
    expect(
      changed(
        { rules, tags: { env: "a", "a.b": "1", same: "x" } },
        { rules: [{ port: 21 }, ...rules], tags: { env: "b", same: "x", __defaults: [] } },
      ),
    ).toEqual(["rules[0].port | not set | 21", "tags.env | a | b", 'tags["a.b"] | 1 | not set']);
  });

  test("before and after never look alike", () => {
    const long = "x".repeat(500);
    const rows = changed(
      { type: 1, space: "a", long: `${long}A${long}`, hash: `${"a".repeat(63)}0`, empty: [] },
      { type: "1", space: "a ", long: `${long}B${long}`, hash: `${"a".repeat(63)}1`, empty: {} },
    );
    expect(rows).toHaveLength(5);
    for (const [, before, after] of rows.map((row) => row.split(" | "))) expect(before).not.toBe(after);
  });

  test("a text of several lines shows its changed lines", () => {
    const lines = Array.from({ length: 50 }, (_, index) => `line ${index + 1}`);
    const text = comment(update(BUCKET, "b", { text: lines.join("\n") }, { text: lines.with(19, "new").join("\n") }));
    expect(text).toContain("```diff\n@@ line 18 @@\n  line 18\n  line 19\n- line 20\n+ new\n  line 21\n  line 22\n```");
    expect(comment(update(BUCKET, "b", { text: "a\nb\n" }, { text: "a\r\nb\n" }))).toContain("- a\n+ a\\u000d\n");
  });

  test("an unknown says what it waits for", () => {
    const more = { new: { propertyDependencies: { value: [urn(VM, "web")] } } };
    expect(sections(update(RECORD, "a", { value: "x" }, { value: UNKNOWN }, more))["May change"]).toEqual([
      "lunanode.DnsRecord a | value | x | known after apply, from web",
    ]);
  });
});

describe("secrets", () => {
  test("one that alone explains an update has changed; beside another change, it may have", () => {
    expect(changed({ env: { KEY: SECRET } }, { env: { KEY: SECRET } })).toEqual(["env.KEY | secret | secret, changed"]);
    expect(changed({ a: 1, key: SECRET }, { a: 2, key: SECRET })).toEqual([
      "a | 1 | 2",
      "key | secret | secret, may have changed",
    ]);
  });

  test("a provider that names its reasons settles it", () => {
    const secrets = { one: SECRET, two: SECRET };
    expect(changed({ a: 1, ...secrets }, { a: 2, ...secrets }, { diffReasons: ["a", "two"] })).toEqual([
      "a | 1 | 2",
      "two | secret | secret, changed",
    ]);
  });

  test("none is shown, however it arrives", () => {
    const leak = "s3cr3t-value";
    const wrapped = { "4dabf18193072939515e22adb298388d": "1b47061264138c4ac30d75fd1eb44270", plaintext: leak };
    const steps = [
      update(BUCKET, "becomes-secret", { key: leak, map: { a: leak } }, { key: SECRET, map: SECRET }),
      update(BUCKET, "stops-being-secret", { key: SECRET }, { key: leak }),
      create(BUCKET, "wrapped", { key: wrapped }),
      create(BUCKET, "marked", { key: leak }, { new: { additionalSecretOutputs: ["key"] } }),
    ];
    expect(comment(...steps)).not.toContain(leak);
    const env = { DEPLOY_TOKEN: leak };
    expect(commentOn(preview([create(BUCKET, "b", { url: `x?t=${leak}` })]), env)).toContain("x?t=[secret]");
    expect(commentOn(preview([], failure(`rejected ${leak}`)), env)).toContain("rejected [secret]");
  });
});

test("lifting protection is reported", () => {
  expect(sections(step("same", VM, "a", vm, vm, { old: { protect: true } }))).toEqual({
    "Only in Pulumi's state": ["lunanode.Vm a | Protection is turned off"],
  });
});

test("a resource with no step after its refresh is called deleted only if unchanged ones are listed", () => {
  const steps = [step("refresh", VM, "a", vm, vm)];
  expect(read(commentOn(preview(steps, { changeSummary: { same: 2 } }))).verdict).toBe("✅ shop/prod: No changes");
  expect(sections(...steps)["Changed outside Pulumi"]).toEqual(["lunanode.Vm a |  |  | Deleted | Leaves it"]);
});

test("a failure shows each error once, without colours, and none of the partial plan", () => {
  const error = { urn: urn(VM, "web"), message: "\x1b[31merror: \x1b[0mplan is <{%reset%}>wrong\n", severity: "error" };
  const diagnostics = [
    { message: "Error: plan is wrong: \n", severity: "info#err" },
    { message: "what the program printed", severity: "info" },
    error,
    error,
    { message: "error: preview failed", severity: "error" },
  ];
  const text = commentOn(preview([create(VOLUME, "partial", {})], { diagnostics }));
  expect(read(text).verdict).toBe("❌ shop/prod: Preview failed");
  expect(text).toContain("#### Errors (1)\n\nlunanode.Vm **`web`**\n\n```text\nplan is wrong\n```\n\n<sub>");
  expect(text).not.toContain("partial");
});
