import { startSandbox } from "../../../sandbox";
import { commandForEachTest } from "./command";
import { read } from "./reading";
import { create, failure, preview, RECORD, remove, replace, step, UNKNOWN, update, VM } from "./steps";

const { run, from, file, folder } = commandForEachTest();
const saved = preview([create(RECORD, "café", { value: 'a } "quoted" \\' })]);

describe("--from", () => {
  const utf16 = (text: string) => Buffer.from(text, "utf16le");
  test.each([
    ["a byte-order mark", `\uFEFF${saved}`],
    ["PowerShell's UTF-16 and CRLF", utf16(`\uFEFF${saved.replaceAll("\n", "\r\n")}\r\n`)],
    ["big-endian UTF-16", utf16(`\uFEFF${saved}`).swap16()],
    ["UTF-16 without a mark", utf16(saved)],
    ["warnings around it", `\x1b[33mwarning: {a} is old\x1b[0m\n{"level": "warn"}\n${saved}\nwarning: upgrade {`],
    ["one line", JSON.stringify(JSON.parse(saved))],
  ])("reads %s", async (_form, content) => {
    const { code, stdout } = await from(content);
    expect([code, read(stdout).sections]).toEqual([
      0,
      { Create: ['lunanode.DnsRecord café | value a } "quoted" \\'], "Not checked": [] },
    ]);
  });

  test.each([
    ["", "is empty"],
    [saved.slice(0, -20), "is cut short"],
    [saved.replace('"op"', "op"), "is malformed"],
    [saved + saved, "more than one preview"],
    [Buffer.from(saved, "latin1"), "neither UTF-8 nor UTF-16"],
    ["Previewing update (prod):", "holds no preview"],
    ['{"steps": [{"op": 1}]}', "at steps.0.op"],
    ['{"changeSummary": {"delete": 3}}', "lists no steps"],
    [preview().replace('"same"', '"refresh"'), "is of a refresh alone"],
    ["error: no stack named 'prod' found\n", "no stack named 'prod' found"],
    [`${saved}\nerror: policy violated`, "policy violated"],
  ])("fails, and names the cause (%#)", async (content, cause) => {
    const { code, stdout, stderr } = await from(content);
    expect([code, read(stdout).verdict]).toEqual([1, expect.stringContaining("Preview failed")]);
    expect(stdout).toContain(cause);
    expect(stderr).toContain(cause);
  });
});

test.each([
  [["--from", "missing.json"], 1, "there is no such file"],
  [["--cwd", "missing"], 1, 'There is no folder "missing"'],
  [[], 1, "The pulumi command is not on PATH"],
  [["prod"], 2, "Name a stack with --stack"],
  [["--stack="], 2, "--stack has an empty value"],
  [["--fail-on", "delete"], 2, "takes destructive or changes"],
  [["--from", "-", "--refresh"], 2, "give --refresh --show-sames"],
  [["--comment"], 2, "neither a pull request nor a job summary"],
])("%j exits with %i", async (args, code, words) => {
  expect(await run(args)).toMatchObject({ code, stderr: expect.stringContaining(words) });
});

test("a preview that fails before it starts is still named after its project and stack", async () => {
  file("Pulumi.yaml", '\uFEFFname: "shop" # the project\r\nruntime: nodejs\r\n');
  const { stdout } = await run(["--cwd", folder(), "--stack", "example/prod"]);
  expect(stdout.split("\n", 2)).toEqual((await from(preview([], failure("x")))).stdout.split("\n", 2));
});

test.each([
  ["nothing", preview(), 0, 0],
  ["a create", saved, 0, 3],
  ["a retained resource", preview([remove(VM, "a", {}, { old: { retainOnDelete: true } })]), 0, 3],
  ["a delete", preview([remove(RECORD, "a", {})]), 3, 3],
  ["a possible replacement", preview([replace(RECORD, "a", { zone: "a" }, { zone: UNKNOWN }, ["zone"])]), 3, 3],
  ["a failure", preview([], failure("no")), 1, 1],
])("--fail-on for %s", async (_case, content, destructive, changes) => {
  for (const [gate, expected] of Object.entries({ destructive, changes })) {
    const { code, stdout } = await from(content, ["--fail-on", gate]);
    expect([code, stdout.includes(`--fail-on ${gate}`)]).toEqual([expected, expected === 3]);
  }
});

describe("cost", () => {
  let sandbox;
  beforeAll(async () => void (sandbox = await startSandbox()));
  afterAll(() => sandbox.close());
  const resized = update(VM, "web", { plan: "m.2" }, { plan: "m.4" });
  const cost = async (steps: object[], env = {}) => {
    const { stdout, stderr, code } = await from(preview(steps), [], { ...sandbox.env, ...env });
    return { line: /^\*\*Monthly cost.*/m.exec(stdout)?.[0], stdout, stderr, code };
  };

  test("adds up creates, resizes and deletes, by a plan's name or id", async () => {
    const { line, stdout } = await cost([
      resized,
      create(VM, "a", { plan: "89" }),
      remove(VM, "b", { plan: "S.half" }),
    ]);
    expect(line).toBe("**Monthly cost: +$31.50** for LunaNode VMs, at list prices.");
    expect(stdout.match(/[+-]\$[\d.]+(?= a month)/g)).toEqual(["-$3.50", "+$7.00", "+$28.00"]);
  });

  test("counts a VM that stays, or is billed already, as it is billed", async () => {
    const m2 = { plan: "m.2" };
    const retained = { old: { retainOnDelete: true } };
    const { line } = await cost([
      create(VM, "adopted", { ...m2, __options: { import: "1" } }),
      remove(VM, "kept", m2, retained),
      replace(VM, "doubled", m2, m2, [], retained),
      step("same", VM, "same", m2, m2),
    ]);
    expect(line).toContain("+$7.00");
  });

  test("never guesses", async () => {
    const unpriced = [
      create(VM, "a", { plan: UNKNOWN }),
      remove(VM, "b", { plan: "512 MB" }),
      update(VM, "c", { plan: "m.2" }, { plan: "m.2", state: "shelved" }),
    ];
    expect((await cost(unpriced)).line).toMatch(/not known, for 3 VMs/);
    expect((await cost([resized, ...unpriced])).line).toMatch(/\+\$7\.00.*not counting 3 VMs/);
  });

  test("is left out without credentials, and with a warning if they are refused", async () => {
    expect(await cost([resized], { LUNANODE_API_KEY: "" })).toMatchObject({ line: undefined, stderr: "", code: 0 });
    expect(await cost([resized], { LUNANODE_API_KEY: "0".repeat(128) })).toMatchObject({
      line: undefined,
      stderr: expect.stringContaining("The cost is left out. LunaNode plan/list failed"),
      code: 0,
    });
  });
});
