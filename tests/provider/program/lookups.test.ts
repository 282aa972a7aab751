// Look-ups and clients in a process that outlives any one run of the engine.
import { LunanodeClient } from "../../../provider/clients";
import { lookupAccounts } from "../../../provider/program/lookup";
import { getServers } from "../../../resources/hostdime";
import { getCredit, getImage } from "../../../resources/lunanode";
import { stockMachine } from "../../../sandbox/hostdime/state";
import { actions } from "../../support/steps";
import { worldForEachTest } from "../../support/world";

const world = worldForEachTest();
const environment = process.env;
beforeEach(() => void (process.env = { ...environment, ...world.sandbox.env }));
afterEach(() => void (process.env = environment));
afterAll(() => lookupAccounts.close());

/** Has LunaNode refuse every signature, until the returned function is called. */
function bar() {
  const { dialect } = world.sandbox.lunanode;
  const { allowedSkewSeconds } = dialect;
  Object.assign(dialect, { allowedSkewSeconds: -1 });
  return () => Object.assign(dialect, { allowedSkewSeconds });
}

test("a refusal costs one attempt for the look-ups that overlap, and the next one tries again", async () => {
  const admit = bar();
  const results = await Promise.allSettled([getCredit(), getImage({ name: "Debian 12", region: "toronto" })]);
  expect(results.map(({ status }) => status)).toEqual(["rejected", "rejected"]);
  expect(actions(world.sandbox.lunanode)).toHaveLength(1);
  admit();
  expect(await getCredit()).toBe(world.sandbox.lunanode.state.credit);
});

test("a list shows what has been added since the last look-up", async () => {
  const before = await getServers();
  world.sandbox.hostdime.state.machines.set("S99", stockMachine("server", "S99", "new.example.com", ["203.0.113.99"]));
  expect(await getServers()).toEqual([...before, { id: "S99", name: "new.example.com" }]);
});

test("a client holds on to a refusal and to what it remembers for a minute", async () => {
  const client = new LunanodeClient();
  const admit = bar();
  await expect(client.send("vm/list")).rejects.toThrow(/authentication/);
  admit();
  await expect(client.send("vm/list")).rejects.toThrow(/authentication/);
  const remembered = (value) => client.remember("key", async () => value);
  expect([await remembered(1), await remembered(2)]).toEqual([1, 1]);
  await world.pass(61_000);
  expect([await client.send("vm/list"), await remembered(3)]).toEqual([expect.anything(), 3]);
  await client.close();
});

test("a look-up names each wrong argument, and asks nothing", async () => {
  await expect(getImage({ name: ["Debian"], regoin: "toronto" } as never)).rejects.toThrow(
    /no argument "regoin". Did you mean "region"[^]*name must be a name or an id[^]*region is required/,
  );
  expect(actions(world.sandbox.lunanode)).toEqual([]);
});
