// Planning is pure: arguments and state go in, and a verdict comes out. No server runs here.
import fc from "fast-check";
import { UNKNOWN } from "../../../provider/declaration/values";
import { check } from "../../../provider/plan/check";
import { diff, refusalsOfForced } from "../../../provider/plan/diff";
import { decode } from "../../../provider/state/encoding";
import { declarationOf } from "../../../resources/registry";

const BASE = {
  "lunanode:Volume": { name: "data", region: "toronto", sizeGb: 10 },
  "lunanode:Vm": { region: "toronto", plan: "m.2", image: "Debian 12" },
  "lunanode:FloatingIp": { region: "toronto" },
  "baota:Site": { domain: "shop.example.com", aliases: ["www.example.com"] },
};

async function verdict(type, before, after, metadata = {}) {
  const declaration = declarationOf(type);
  const checked = async (olds, args) =>
    (await check(declaration, olds, decode({ __label: "x", ...BASE[type], ...args }))).request;
  const olds = await checked(undefined, before);
  const state = { ...olds, memo: {}, metadata: { format: 1, entry: "e", account: "a", ...metadata } };
  const { changes, replaces, deleteBeforeReplace, refusals } = diff(
    declaration,
    "7",
    state,
    await checked(olds, after),
    false,
  );
  if (refusals.length > 0) return refusals[0].split("\n")[0];
  if (replaces.length > 0) return `${deleteBeforeReplace ? "delete and create" : "create and delete"} for ${replaces}`;
  return changes ? "update" : "same";
}

const address = { floatingIp: "203.0.113.7" };

test.each([
  ["lunanode:Volume", {}, { region: " Toronto " }, "same"],
  ["lunanode:Volume", {}, { sizeGb: 20 }, "update"],
  ["lunanode:Volume", {}, { sizeGb: UNKNOWN }, "update"],
  ["lunanode:Volume", {}, { sizeGb: 5 }, "sizeGb cannot shrink from 10 to 5. Declare 10 or more."],
  [
    "lunanode:Volume",
    {},
    { region: "montreal" },
    "Changing region replaces this resource, and the data in it would be lost.",
  ],
  ["lunanode:Volume", {}, { region: UNKNOWN }, "create and delete for region"],
  ["lunanode:Volume", {}, { image: "Debian 12", allowDataLoss: true }, "delete and create for image"],
  ["lunanode:Volume", {}, { __options: { timeouts: { delete: 60 } } }, "update"],
  [
    "lunanode:Volume",
    {},
    { __options: { import: "8" } },
    "The import option names 8, but this resource already manages 7.",
  ],
  ["lunanode:Vm", { state: "stopped" }, {}, "same"],
  ["lunanode:Vm", {}, { image: "debian 12 64-bit (template)" }, "same"],
  ["lunanode:Vm", {}, { image: "Ubuntu 24.04" }, "create and delete for image"],
  ["lunanode:Vm", address, { ...address, image: "Ubuntu 24.04" }, "delete and create for image"],
  ["lunanode:FloatingIp", {}, { region: "montreal" }, "create and delete for region"],
  ["baota:Site", {}, { domain: "new.example.com" }, "delete and create for domain"],
  ["baota:Site", {}, { domain: "new.example.com", aliases: [] }, "create and delete for domain"],
])("%s from %j to %j: %s", async (type, before, after, expected) => {
  expect(await verdict(type, before, after)).toBe(expected);
});

test.each([
  [{ unfinished: true }, "update"],
  [{ unfinished: true, unconfirmed: true }, "create and delete for id"],
])("state that is %j is taken up again: %s", async (metadata, expected) => {
  expect(await verdict("lunanode:Vm", {}, {}, metadata)).toBe(expected);
});

test("a replacement that the engine forces needs the same consent", () => {
  const refusals = (type, news) => refusalsOfForced(declarationOf(type), decode(news)).length;
  expect(refusals("lunanode:Volume", {})).toBe(1);
  expect(refusals("lunanode:Volume", { allowDataLoss: true })).toBe(0);
  expect(refusals("lunanode:Vm", { __options: { import: "7" } })).toBe(1);
});

test("checked arguments check to themselves, and are no change", async () => {
  const declaration = declarationOf("lunanode:Vm");
  const ids = fc.array(fc.oneof(fc.nat(99), fc.nat(99).map(String)), { maxLength: 4 });
  const args = fc.record(
    { sshKeyIds: ids, securityGroupIds: ids, name: fc.constantFrom("", " web ") },
    { requiredKeys: [] },
  );
  await fc.assert(
    fc.asyncProperty(args, async (given) => {
      const { request } = await check(
        declaration,
        undefined,
        decode({ __label: "x", ...BASE["lunanode:Vm"], ...given }),
      );
      expect(await check(declaration, undefined, request)).toEqual({ request, failures: [], warnings: [] });
      expect(await verdict("lunanode:Vm", given, given)).toBe("same");
    }),
    { seed: 1, numRuns: 100 },
  );
});
