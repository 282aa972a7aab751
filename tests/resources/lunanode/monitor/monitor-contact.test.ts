import { succeeded } from "../../../support/program";
import { stepsOf } from "../../../support/steps";
import { worldForEachTest } from "../../../support/world";
import { lunanodeState } from "../rows";

const world = worldForEachTest();
const contact = (type, address, name = "ops") => stepsOf("lunanode:MonitorContact")(name, { type, address });
const held = () => [...lunanodeState(world.sandbox).contacts.values()];
const hook = "https://hooks.example.com/alert?team=ops&token=Zq7xT0ken";

test.each([
  ["pager", "ops@example.com", /type .*email/],
  ["email", "a@example.com, b@example.com", /address must be one e-mail address/],
  ["email", hook, /address must be one e-mail address/],
  ["http", hook.replace("https://", ""), /address must be a URL/],
  ["http", hook + "x".repeat(512), /address .*512/],
  ["sms", "call me", /address must be a phone number/],
])("a bad %s contact is refused in preview, without showing a token (%#)", async (type, address, reason) => {
  const message = await world.engine.preview([contact(type, address)]).catch((error) => error.message);
  expect(message).toMatch(reason);
  expect(message).not.toContain("Zq7xT0ken");
});

test.each([
  ["sms_twilio", "json200"],
  ["sms", "json200"],
  ["sms", "json400"],
  ["sms", "html"],
])("an sms contact is made once where LunaNode calls it %s and refuses in %s", async (name, errorReply) => {
  Object.assign(world.sandbox.lunanode.dialect, { smsContactType: name, errorReply });
  const program = [contact("sms", "+14165550123")];
  succeeded(await world.engine.up(program));
  succeeded(await world.engine.refresh());
  expect(await world.engine.preview(program)).toEqual([]);
  expect(held()).toMatchObject([{ type: name, data: "+14165550123" }]);
});

test.each([
  ["email", "ops@example.com", "Ops@Example.com", []],
  ["http", hook, hook.toLowerCase(), ["replace ops"]],
])("case counts only in a URL: %s", async (type, before, after, plan) => {
  succeeded(await world.engine.up([contact(type, before)]));
  expect(await world.engine.preview([contact(type, after)])).toEqual(plan);
});

test("a contact that exists already is not doubled, and the error does not show its token", async () => {
  world.sandbox.lunanode.act("monitor/contact-add", { type: "http", rel: hook });
  const { error, output } = await world.engine.up([contact("http", hook)]);
  expect(error).toMatch(/already/);
  expect(error + output).not.toContain("Zq7xT0ken");
  expect(held()).toHaveLength(1);
});
