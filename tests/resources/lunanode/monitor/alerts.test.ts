import { ref, succeeded } from "../../../support/program";
import { actions, stepsOf } from "../../../support/steps";
import { worldForEachTest } from "../../../support/world";
import { lunanodeState } from "../rows";

const world = worldForEachTest();
const contact = (name, address = `${name}@example.com`) =>
  stepsOf("lunanode:MonitorContact")(name, { type: "email", address });
const check = (args = {}) =>
  stepsOf("lunanode:MonitorCheck", { type: "icmp", parameters: { target: "a.test" } })("web", args);
const told = () => {
  const { alerts, contacts } = lunanodeState(world.sandbox);
  return [...alerts.values()].map(({ contactId }) => contacts.get(contactId)?.data);
};
const addInPanel = (name) =>
  world.sandbox.lunanode.act("monitor/alert-add", {
    check_id: world.engine.output("web", "id"),
    contact_id: world.engine.output(name, "id"),
  });

test("a check follows its contact's replacement, and tells someone all the while", async () => {
  succeeded(await world.engine.up([contact("ops"), check({ contactIds: [ref("ops")] })]));
  world.sandbox.lunanode.endpoint.calls.length = 0;
  succeeded(await world.engine.up([contact("ops", "new@example.com"), check({ contactIds: [ref("ops")] })]));
  expect(actions(world.sandbox.lunanode, { writes: true })).toEqual(
    ["contact-add", "alert-add", "alert-remove", "contact-remove"].map((action) => `monitor/${action}`),
  );
  expect(told()).toEqual(["new@example.com"]);
});

test("without contactIds, alerts are neither read nor changed, and an empty list removes the declared ones", async () => {
  succeeded(await world.engine.up([contact("ops"), check()]));
  addInPanel("ops");
  succeeded(await world.engine.refresh());
  succeeded(await world.engine.up([contact("ops"), check()]));
  expect(actions(world.sandbox.lunanode)).not.toContain("monitor/alert-list");
  succeeded(await world.engine.up([contact("ops"), check({ contactIds: [ref("ops")] })]));
  expect(told()).toEqual(["ops@example.com"]);
  succeeded(await world.engine.up([contact("ops"), check({ contactIds: [] })]));
  expect(told()).toEqual([]);
});

test("a contact takes its alerts with it", async () => {
  succeeded(await world.engine.up([contact("ops"), contact("boss"), check()]));
  ["ops", "boss"].forEach(addInPanel);
  succeeded(await world.engine.up([contact("boss"), check()]));
  expect(told()).toEqual(["boss@example.com"]);
});

test("an unknown contact stops the check before it is made", async () => {
  expect((await world.engine.up([check({ contactIds: [99] })])).error).toMatch(/no contact with the id 99/);
  expect(lunanodeState(world.sandbox).checks.size).toBe(0);
});
