import { faultKinds } from "../../../../sandbox";
import { ref, succeeded } from "../../../support/program";
import { actions, record, zone } from "../../../support/steps";
import { worldForEachTest } from "../../../support/world";

const world = worldForEachTest();
const up = (...steps) => world.engine.up([zone("zone"), ...steps]);
const records = () => [...world.sandbox.lunanode.state.records.values()].filter(({ stock }) => !stock);

test.each([
  ["A", "203.0.113.7", "203.0.113.7"],
  ["AAAA", "2001:DB8:0::7", "2001:db8::7"],
  ["CNAME", "@", "example.com."],
  ["ALIAS", "Lb.Example.net", "lb.example.net."],
  ["MX", "5 mail", "mail.example.com."],
  ["NS", "ns1.example.net.", "ns1.example.net."],
  ["TXT", `"${"k".repeat(255)}" "&amp;<é>"`, `${"k".repeat(255)}&amp;<é>`],
  ["SPF", "v=spf1 -all", "v=spf1 -all"],
  ["CAA", "0 issue letsencrypt.org", '0 issue "letsencrypt.org"'],
  ["SRV", "0 5 25565 mc.example.com", "5 25565 mc.example.com."],
])("%s is stored and shows no drift, by the zone's name or id", async (type, value, data) => {
  const steps = [record("a", { type, value }), record("b", { zone: ref("zone"), name: "B.example.com.", type, value })];
  succeeded(await up(...steps));
  expect(records()).toMatchObject(["www", "b"].map((name) => ({ name: `${name}.example.com`, type, data })));
  succeeded(await world.engine.refresh());
  const swapped = [record("a", { zone: ref("zone"), type, value }), record("b", { name: "b", type, value })];
  expect(await world.engine.preview([zone("zone"), ...steps])).toEqual([]);
  expect(await world.engine.preview([zone("zone"), ...swapped])).toEqual([]);
});

test.each([true, false])(
  "an update is one write, and keeps what is omitted (routing reads back: %p)",
  async (readsBack) => {
    world.sandbox.lunanode.dialect.routingReadsBack = readsBack;
    succeeded(await up(record("www", { ttl: 90, weight: 3, continent: "europe" })));
    world.sandbox.lunanode.endpoint.calls.length = 0;
    succeeded(await up(record("www", { value: "203.0.113.2" })));
    expect(actions(world.sandbox.lunanode, { writes: true })).toEqual(["dns2/record-add"]);
    expect(records()).toMatchObject([
      { data: "203.0.113.2", ttl: 90, routing: { policy: "region", continent: "europe", weight: "3" } },
    ]);
  },
);

test("a record whose id changes with each update is followed through every fault", async () => {
  const { lunanode } = world.sandbox;
  lunanode.dialect.recordUpdate = "changesId";
  succeeded(await up(record("www")));
  for (const [index, kind] of faultKinds.entries()) {
    const value = `203.0.113.${index + 2}`;
    lunanode.endpoint.inject({
      kind,
      action: "dns2/record-add",
      onStrike: kind === "stall" ? world.expireCalls : undefined,
    });
    succeeded(await up(record("www", { value })));
    expect(records()).toMatchObject([{ data: value }]);
  }
  succeeded(await world.engine.refresh());
  succeeded(await world.engine.destroy());
  expect(lunanode.leftovers()).toEqual([]);
});

test("reads grow with zones, not with records", async () => {
  const steps = Array.from({ length: 100 }, (_, index) => record(`r${index}`, { name: `r${index}` }));
  succeeded(await up());
  const { calls } = world.sandbox.lunanode.endpoint;
  calls.length = 0;
  succeeded(await world.engine.up([zone("zone"), ...steps], { parallel: true }));
  expect(calls).toHaveLength(102);
  succeeded(await world.engine.refresh());
  expect(calls).toHaveLength(105);
});

test("a zone with someone else's record is deleted only with allowDataLoss", async () => {
  succeeded(await up(record("www")));
  const zone_id = world.engine.output("zone", "id") as string;
  world.sandbox.lunanode.act("dns2/record-add", { zone_id, name: "mail", type: "A", data: "192.0.2.1", ttl: 60 });
  expect((await world.engine.destroy()).error).toMatch(
    /still holds 1 record\(s\): A mail.example.com[^]*allowDataLoss/,
  );
  succeeded(await world.engine.up([zone("zone", { allowDataLoss: true })]));
  succeeded(await world.engine.destroy());
  expect(world.sandbox.lunanode.leftovers()).toEqual([]);
});

test("a zone that is missing is named, with its neighbour", async () => {
  expect((await up(record("www", { zone: "exmaple.com" }))).error).toMatch(
    'LunaNode has no DNS zone "exmaple.com". Did you mean "example.com"?',
  );
});

test("a zone waits for records of ours that are being deleted beside it", async () => {
  succeeded(await up(record("www")));
  const { engine } = world;
  succeeded(
    await engine.run(() =>
      Promise.all(engine.state.map(({ type, id, outputs }) => engine.provider(type).delete(id, outputs))),
    ),
  );
  expect(world.sandbox.lunanode.leftovers()).toEqual([]);
});

test("a text that was stored with its comment is put right", async () => {
  const pasted = '"v=spf1 -all" ; no mail';
  succeeded(await up(record("spf", { type: "TXT", value: pasted })));
  records()[0].data = pasted;
  succeeded(await world.engine.refresh());
  succeeded(await up(record("spf", { type: "TXT", value: pasted })));
  expect(records()).toMatchObject([{ data: "v=spf1 -all" }]);
});

test.each([
  ["www.lab", "www.lab.", true],
  ["10 mx.internal ; ours", "mx.internal.", true],
  ["www.lab.", "www.lab.", false],
  ["cdn.example.museum", "cdn.example.museum.", false],
])("the target %p is sent as %p, with a warning: %p", async (value, data, warns) => {
  const { output } = succeeded(await up(record("a", { type: value.includes(" ") ? "MX" : "CNAME", value })));
  expect([records()[0].data, /warning: value is taken as the whole name.*\.example\.com"/.test(output)]).toEqual([
    data,
    warns,
  ]);
});

test("a routing field that reads auto is unset, so a record whose reply is lost is found", async () => {
  const { dialect, endpoint } = world.sandbox.lunanode;
  dialect.unsetRouting = "auto";
  endpoint.inject({ kind: "lostReply", action: "dns2/record-add" });
  succeeded(await up(record("www", { country: "Canada" })));
  expect([records().length, await world.engine.preview([zone("zone"), record("www", { country: "Canada" })])]).toEqual([
    1,
    [],
  ]);
});

test("an adopted record whose weight cannot be read is not rewritten without a warning", async () => {
  const { dialect, act } = world.sandbox.lunanode;
  dialect.weightReadsBack = false;
  succeeded(await up(record("ours", { name: "ours" })));
  const zone_id = world.engine.output("zone", "id") as string;
  const { record_id } = act("dns2/record-add", {
    zone_id,
    name: "www",
    type: "A",
    data: "203.0.113.1",
    ttl: 60,
    weight: 5,
  });
  const said = async (args, opts?) =>
    succeeded(await up(record("ours", { name: "ours", ttl: args.ttl }), record("www", args, opts))).output;
  expect(await said({}, { import: `${zone_id}/${record_id}` })).toBe("");
  expect(await said({ ttl: 90 })).toMatch(/^www: warning: LunaNode does not tell this record's weight[^\n]*$/);
  expect(await said({ ttl: 120, weight: 5 })).toBe("");
});
