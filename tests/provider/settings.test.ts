import { inspect } from "node:util";
import { LunanodeClient, lunanodeApi } from "../../provider/clients/lunanode";
import { requireSettings } from "../../provider/settings";
import { worldForEachTest } from "../support/world";

const world = worldForEachTest();
const original = process.env;
beforeEach(() => void (process.env = { ...world.sandbox.env }));
afterEach(() => void (process.env = original));

const settings = (config) => requireSettings(lunanodeApi, (key) => config[key]);

test("stack config comes before the environment", () => {
  expect(settings({ "lunanode:apiId": " mine\r\n" })).toMatchObject({
    apiId: "mine",
    apiKey: world.sandbox.lunanode.apiKey,
  });
});

test("a missing setting says both ways to supply it", () => {
  delete process.env.LUNANODE_API_KEY;
  expect(() => settings({})).toThrow("Run `pulumi config set --secret lunanode:apiKey`, or set LUNANODE_API_KEY.");
});

test("a missing setting names both ways to use Pulumi ESC, unless it is a provider's", () => {
  delete process.env.LUNANODE_API_KEY;
  expect(() => settings({})).toThrow(/pulumiConfig.*pulumi env run/);
  expect(() => settings({ "hostkit:provider": "lunanode" })).not.toThrow("ESC");
});

test("a key in the wrong case is pointed out", () => {
  delete process.env.LUNANODE_API_KEY;
  expect(() => settings({ "lunanode:apikey": "x" })).toThrow("lunanode:apikey, which must be spelt lunanode:apiKey");
});

test("an explicit provider borrows the address but never a credential", () => {
  const provider = { "hostkit:provider": "lunanode", "lunanode:apiId": "second" };
  expect(() => settings(provider)).toThrow("Pass apiKey to new lunanode.Provider");
  expect(settings({ ...provider, "lunanode:apiKey": "key" }).baseUrl).toBe(world.sandbox.env.LUNANODE_BASE_URL);
  expect(() => settings({ "hostkit:provider": "baota" })).toThrow("was given a baota.Provider");
});

test.each(["", "/", "/api", "/api/", "/api.php", " \n"])("a URL pasted with %p works", async (ending) => {
  const { apiId, apiKey, endpoint } = world.sandbox.lunanode;
  const client = new LunanodeClient({ apiId: ` ${apiId}`, apiKey: `${apiKey}\r\n`, baseUrl: endpoint.url + ending });
  expect(await client.send("billing/credit")).toHaveProperty("credit");
  expect(inspect(client, { depth: 9 }) + JSON.stringify(client)).not.toContain(apiKey.slice(0, 20));
});

test("a key that was cut short is refused without a call, and without showing it", () => {
  process.env.LUNANODE_API_KEY = "half-a-key";
  expect(() => new LunanodeClient()).toThrow("they have 16 and 10");
});
