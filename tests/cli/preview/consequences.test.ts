// What the comment says will follow from a change, where the engine's steps alone would mislead.
import { commentOn, read } from "./reading";
import { ours, preview, remove, replace, UNKNOWN, update, VOLUME } from "./steps";

const sections = (...steps: object[]) => read(commentOn(preview(steps))).sections;

describe("a rule that waits for an address", () => {
  const GROUP = ours("lunanode:SecurityGroup");
  const [web, database] = [
    // The engine sorts each object's keys.
    { ports: 443, protocol: "tcp" },
    { cidr: "172.20.0.5/32", ports: 5432, protocol: "tcp" },
  ];
  const pending = { cidr: UNKNOWN, ports: "5432", protocol: "TCP" };
  const edit = (...ingress) => sections(update(GROUP, "g", { ingress: [web, database] }, { ingress }));

  test("may change, wherever the program lists it", () => {
    expect(edit(pending, web)).toEqual({
      "May change": ["lunanode.SecurityGroup g | ingress[1].cidr | 172.20.0.5/32 | known after apply"],
    });
  });

  test("does not hide a rule that is added beside it", () => {
    expect(edit(pending, web, { protocol: "tcp", ports: 22 }).Update).toEqual([
      'lunanode.SecurityGroup g | ingress[0] | not set | {"protocol":"tcp","ports":22}',
      expect.stringContaining("ingress[2].cidr | 172.20.0.5/32 | known after apply"),
    ]);
  });
});

test("a create whose outcome is unknown shows as a create, and not as a loss", () => {
  const named = { sizeGb: 5, name: "data-1234567" };
  const old = { outputs: { __state: { unconfirmed: true } } };
  expect(Object.keys(sections(replace(VOLUME, "data", named, named, ["id"], { old })))).toEqual(["Create"]);
});

test("--replace loses the data, whichever object goes first", () => {
  const named = { sizeGb: 5, name: "data-1234567", __options: { autoName: "data-1234567" } };
  expect(sections(replace(VOLUME, "data", named, named, ["id"]))).toEqual({
    Replace: [expect.stringContaining("Its data is lost")],
  });
  const deletedFirst = replace(VOLUME, "data", named, named, ["id"], { old: { pendingReplacement: true } });
  expect(sections(deletedFirst).Replace).toEqual([expect.stringContaining("Its data is lost")]);
});

test.each([
  ["baota:Site", { deleteFiles: true }, "Its data is lost"],
  ["baota:Site", {}, "Its files stay in its folder"],
  ["baota:Deployment", { shared: ["uploads"] }, "the site shows an empty page. Shared data stays"],
  ["pebblehost:Variable", {}, "Goes back to what it was before"],
])("deleting a %s with %j says: %s", (type, args, words) => {
  expect(sections(remove(ours(type), "x", args)).Delete).toEqual([expect.stringContaining(words)]);
});
