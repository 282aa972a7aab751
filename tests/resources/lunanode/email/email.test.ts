import { ref, succeeded } from "../../../support/program";
import { stepsOf } from "../../../support/steps";
import { worldForEachTest } from "../../../support/world";
import { lunanodeState } from "../rows";

const world = worldForEachTest();
const mail = (args = {}) => stepsOf("lunanode:EmailDomain", { name: "example.com" })("mail", args);
const domain = ref("mail", "name");
const mailbox = (args = {}) => stepsOf("lunanode:Mailbox", { domain, username: "info" })("info", args);
const alias = (args, opts?) =>
  stepsOf("lunanode:EmailAlias", { domain, destination: "a@example.com" })("alias", args, opts);
const aliases = () => [...lunanodeState(world.sandbox).aliases.values()];

test("a mailbox gets a password, and is not replaced without its own consent", async () => {
  succeeded(await world.engine.up([mail(), mailbox()]));
  const [held] = lunanodeState(world.sandbox).mailboxes.values();
  expect(world.engine.output("info", "password")).toBe(held.password);
  expect(world.engine.output("info", "address")).toBe("info@example.com");
  expect(await world.engine.preview([mail(), mailbox({ username: "Info@Example.com" })])).toEqual([]);
  await expect(world.engine.preview([mail(), mailbox({ username: "other" })])).rejects.toThrow(/allowDataLoss/);
  const { error } = await world.engine.up([mail({ name: "example.org", allowDataLoss: true }), mailbox()]);
  expect(error).toMatch(/allowDataLoss/);
  expect([...lunanodeState(world.sandbox).mailboxes.values()]).toEqual([held]);
});

test("a domain is not deleted with someone else's mail in it, even with consent", async () => {
  succeeded(await world.engine.up([mail({ allowDataLoss: true })]));
  const domain_id = world.engine.output("mail", "id");
  world.sandbox.lunanode.act("email/user-add", { domain_id, username: "boss", password: "x" });
  world.sandbox.lunanode.act("email/alias-add", { domain_id, name: "", target: "boss@example.com" });
  expect((await world.engine.destroy()).error).toMatch(/mailbox boss@example.com, alias \*@example.com/);
  expect(lunanodeState(world.sandbox).mailboxes.size).toBe(1);
});

test("each spelling of a catch-all is the same alias", async () => {
  succeeded(await world.engine.up([mail(), alias({ source: "@example.com" })]));
  expect(aliases()).toMatchObject([{ name: "" }]);
  for (const source of ["*", "*@Example.com"])
    expect(await world.engine.preview([mail(), alias({ source })])).toEqual([]);
  await expect(world.engine.preview([mail(), alias({ source: "@example.org" })])).rejects.toThrow(/of the domain/);
});

test("where a source has one destination, the old alias stays until the user says otherwise", async () => {
  world.sandbox.lunanode.dialect.aliasTargets = "one";
  succeeded(await world.engine.up([mail(), alias({ source: "sales" })]));
  const moved = { source: "sales", destination: "b@example.com" };
  expect((await world.engine.up([mail(), alias(moved)])).error).toMatch(
    /goes to a@example.com.*\n.*deleteBeforeReplace/,
  );
  expect(aliases()).toMatchObject([{ target: "a@example.com" }]);
  succeeded(await world.engine.up([mail(), alias(moved, { deleteBeforeReplace: true })]));
  expect(aliases()).toMatchObject([{ target: "b@example.com" }]);
});
