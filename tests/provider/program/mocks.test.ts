// Pulumi's unit-test mocks: no engine, no settings and no network.
import * as pulumi from "@pulumi/pulumi";
import * as hostkit from "../../../index";
import { declarationsOf } from "../../../resources/registry";

const { baota, hostdime, lunanode } = hostkit;
const registered = [];
const calls = [];
let answer;
const valueOf = (output) => new Promise((resolve) => output.apply(resolve));

beforeAll(() =>
  pulumi.runtime.setMocks({
    newResource(args) {
      registered.push(args);
      return { id: args.id || `${args.name}-id`, state: args.inputs };
    },
    call(args) {
      calls.push(args);
      return answer;
    },
  }),
);

test("every resource reaches the mocks under a type of its own", async () => {
  const types = declarationsOf().map(({ type }) => type);
  for (const type of types) {
    const Resource = type.split(/[/:]/).reduce((namespace, key) => namespace[key], hostkit);
    expect(await valueOf(new Resource("x", {}).id)).toBe("x-id");
  }
  expect(registered.map(({ type }) => type)).toEqual(types.map((type) => `pulumi-nodejs:dynamic/${type}`));
});

test("get and import show their ids, and a password is secret", async () => {
  expect(await valueOf(lunanode.Vm.get("read", "1").id)).toBe("1");
  const database = new baota.Database("adopted", { name: "shop", password: "hunter22" }, { import: "2" });
  expect([await valueOf(database.id), await pulumi.isSecret(database.password)]).toEqual(["2", true]);
});

test("look-ups reach the mocks with their arguments and provider", async () => {
  const provider = new lunanode.Provider("second", { apiId: "a", apiKey: "b" });
  answer = { id: "7" };
  expect(await valueOf(lunanode.getImageOutput({ name: "Debian 12", region: "toronto" }, { provider }).id)).toBe("7");
  expect(calls.at(-1)).toEqual({
    token: "pulumi-nodejs:dynamic/lunanode:getImage",
    inputs: { name: "Debian 12", region: "toronto" },
    provider: expect.stringMatching(/::second::second-id$/),
  });
});

test.each([
  [lunanode.getCredit, { credit: 12.5 }, 12.5],
  [lunanode.getCredit, 12.5, 12.5],
  [hostdime.getServers, { servers: [{ name: "a" }] }, [{ name: "a" }]],
  [hostdime.getServers, [{ name: "a" }], [{ name: "a" }]],
])("a number or a list may be wrapped in an object: %#", async (get, mocked, result) => {
  answer = mocked;
  expect(await get()).toEqual(result);
});

test.each([
  [{ import: pulumi.output("1") }, "The import option of a lunanode.Vm must be an id as plain text"],
  [{ customTimeouts: { create: 300 } }, "The customTimeouts option"],
  [{ ignoreChanges: "plan" }, "The ignoreChanges option"],
])("an option of the wrong type is refused: %#", (opts, message) => {
  expect(() => new lunanode.Vm("x", {} as never, opts as never)).toThrow(message);
});

test("get without an id never makes a new object", () => {
  expect(() => lunanode.Vm.get("x", undefined)).toThrow('get("x") needs the id');
});
