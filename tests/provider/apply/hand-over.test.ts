import fc from "fast-check";
import { currentId, succeeded } from "../../support/program";
import { StandInEngine } from "../../support/stand-in-engine";
import { record, zone } from "../../support/steps";
import { worldForEachTest } from "../../support/world";
import * as panelica from "../../resources/panelica/steps";

const world = worldForEachTest({
  dialects: { lunanode: { duplicateRecord: "refused" }, panelica: { duplicateRecord: "refused" } },
});
const address = (last) => `203.0.113.${last}`;
const vendors = {
  lunanode: {
    base: [zone("zone")],
    record,
    held: () =>
      [...world.sandbox.lunanode.state.records.values()].filter(({ stock }) => !stock).map(({ data }) => data),
  },
  panelica: {
    base: panelica.base,
    record: panelica.record,
    held: () =>
      [...world.sandbox.panelica.state.records.values()].filter(({ stock }) => !stock).map(({ content }) => content),
  },
};
const up = (...steps) => world.engine.up([zone("zone"), ...steps]);
const a = (name, last) => record(name, { value: address(last) });

test.each([
  ["lunanode", "keepsId"],
  ["lunanode", "changesId"],
  ["panelica", "keepsId"],
] as const)("a set of records at %s converges under any edit, in one run (%s)", async (vendor, recordUpdate) => {
  const { base, record: step, held } = vendors[vendor];
  world.sandbox.lunanode.dialect.recordUpdate = recordUpdate;
  succeeded(await world.engine.up(base));
  const names = fc.shuffledSubarray(["a", "b", "c", "d", "e"]);
  const values = fc.shuffledSubarray([1, 2, 3, 4, 5], { minLength: 5 });
  await fc.assert(
    fc.asyncProperty(names, values, fc.boolean(), async (chosen, lasts, parallel) => {
      const program = [
        ...base,
        ...chosen.map((name, at) => step(name, { value: address(lasts[at]), ttl: 60 * lasts[at] })),
      ];
      expect(succeeded(await world.engine.up(program, { parallel })).output).not.toContain("warning");
      expect(held().sort()).toEqual(lasts.slice(0, chosen.length).map(address).sort());
      succeeded(await world.engine.refresh(chosen));
      expect([await world.engine.preview(program), new Set(world.engine.state.map(currentId)).size]).toEqual([
        [],
        program.length,
      ]);
    }),
    { seed: 20261221, numRuns: Number(process.env.RUNS ?? 25), endOnFailure: true },
  );
});

test("it converges also when a run fails at any request", async () => {
  const { endpoint } = world.sandbox.lunanode;
  const orders = [
    [a("d", 1), a("a", 2), a("b", 4)],
    [a("a", 2), a("b", 4), a("d", 1)],
  ];
  for (const [skip, order] of orders.flatMap((steps) => [...Array(12).keys()].map((at) => [at, steps] as const))) {
    succeeded(await up(a("a", 1), a("b", 2), a("c", 3)));
    endpoint.inject({ kind: "html503", skip, times: Infinity });
    await up(...order);
    endpoint.clearFaults();
    succeeded(await up(a("b", 4), a("a", 2), a("d", 1)));
    expect(vendors.lunanode.held().sort()).toEqual([1, 2, 4].map(address));
  }
});

test("a CNAME whose resource is named after its value changes in one write", async () => {
  const cname = (value) => record(value, { type: "CNAME", value });
  succeeded(await up(cname("old.example.net")));
  world.sandbox.lunanode.endpoint.calls.length = 0;
  succeeded(await up(cname("new.example.net")));
  expect([vendors.lunanode.held(), world.sandbox.lunanode.endpoint.calls.filter(({ write }) => write).length]).toEqual([
    ["new.example.net."],
    1,
  ]);
});

test("a record that another resource keeps, or another stack has, is never taken", async () => {
  succeeded(await up(a("a", 1), a("b", 2)));
  expect((await up(a("a", 1), a("b", 2), a("c", 1))).error).toMatch("exists already");
  expect((await up(a("a", 1), a("b", 1))).error).toMatch('is managed by the resource "a" already');
  expect((await new StandInEngine(world.sandbox.env).up([a("c", 1)])).error).toMatch("exists already");
  expect((await up(a("c", 1), a("a", 1), a("b", 2))).error).toMatch(/"c" manages .* too/);
  succeeded(await up(a("a", 1), a("b", 2)));
  expect(vendors.lunanode.held().sort()).toEqual([1, 2].map(address));
});
