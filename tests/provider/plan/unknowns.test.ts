// What a preview gives as known must be what the run then has, or a saved plan refuses it.
import { isDeepStrictEqual } from "node:util";
import { UNKNOWN } from "../../../provider/declaration/values";
import { check } from "../../../provider/plan/check";
import { declarationOf } from "../../../resources/registry";
import { tables } from "../../resources/rows";
import { succeeded } from "../../support/program";
import { prerequisites, STAGES, subject } from "../../support/row";
import { resolve } from "../../support/stand-in-program";
import { worldForEachTest } from "../../support/world";

const world = worldForEachTest();

/** Each way to make one argument, or one part of one, unknown. */
function* withOneUnknown(value) {
  for (const [key, member] of Object.entries(value)) {
    const put = (other) => Object.assign(structuredClone(value), { [key]: other });
    yield put(UNKNOWN);
    if (typeof member === "object" && member !== null) for (const inner of withOneUnknown(member)) yield put(inner);
  }
}

const checkNew = (type, values, options = {}) => check(declarationOf(type), undefined, { label: "", values, options });

async function surprises(type, args) {
  const checked = async (given, preview) => {
    const { request, failures } = await checkNew(type, given, { run: { preview } });
    expect(failures).toEqual([]);
    return request.values;
  };
  const final = await checked(args, false);
  const found = [];
  for (const given of withOneUnknown(args)) {
    const previewed = await checked(given, true);
    const names = Object.keys({ ...previewed, ...final });
    const wrong = names.filter(
      (name) => previewed[name] !== UNKNOWN && !isDeepStrictEqual(previewed[name], final[name]),
    );
    found.push(...wrong.map((name) => ({ given, name })));
  }
  return found;
}

test.each(tables.map((table) => [table.simulator, table.rows] as const))(
  "%s: every argument of every row",
  async (_name, rows) => {
    succeeded(await world.engine.up(prerequisites(rows)));
    for (const row of rows) {
      for (const stage of STAGES) {
        const args = resolve(subject(row, stage).args, (name, key) => world.engine.output(name, key));
        expect(await surprises(row.type, args)).toEqual([]);
      }
    }
  },
);

describe.each(["lunanode:DnsRecord", "panelica:DnsRecord"])("%s", (type) => {
  test.each([
    { name: "www.example.com.", type: "CNAME", value: "web" },
    { name: "example.com", type: "MX", value: "20 @" },
    { name: "_mc._tcp", type: "SRV", value: "0 5 25565 MC" },
    { name: "@", type: "TXT", value: '"v=spf1" " -all"' },
  ])("%j", async (record) => expect(await surprises(type, { zone: "example.com", ...record })).toEqual([]));
});

test("a plain record stays readable while its zone's id is unknown", async () => {
  const record = { name: "www", type: "A", value: "203.0.113.1" };
  const { request } = await checkNew("lunanode:DnsRecord", { zone: UNKNOWN, ...record });
  expect(request.values).toEqual({ zone: UNKNOWN, ...record });
});

test("the known parts of a list go along for the comment, unless it is secret", async () => {
  const ingress = [{ protocol: "tcp", groupId: UNKNOWN }];
  const checked = async (secrets) =>
    (await checkNew("lunanode:SecurityGroup", { region: "toronto", ingress }, { secrets })).request;
  expect(await checked([])).toMatchObject({ values: { ingress: UNKNOWN }, partlyKnown: { ingress } });
  expect((await checked(["ingress"])).partlyKnown).toBeUndefined();
});
