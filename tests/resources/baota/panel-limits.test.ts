// What one panel takes and the other does not.
import { BaotaClient } from "../../../provider/clients/baota";
import { succeeded } from "../../support/program";
import { actions, stepsOf } from "../../support/steps";
import { startWorld, type World } from "../../support/world";

let world: World;
const start = async (panel: "bt" | "aa") => (world = await startWorld({ dialects: { baota: { panel } } }));
afterEach(() => world.close());

const up = (...steps) => world.engine.up(steps);
const writes = () => actions(world.sandbox.baota, { writes: true });
const job = stepsOf("baota:CronJob", { cron: "@daily", command: "true" });
const database = stepsOf("baota:Database", { name: "shop" });

test.each([
  ["bt", "Baota"],
  ["aa", "aaPanel"],
] as const)("%s is known as %s after one call", async (panel, kind) => {
  const { baota } = (await start(panel)).sandbox;
  const api = new BaotaClient({ baseUrl: baota.endpoint.url, apiKey: baota.state.apiKey });
  expect([await api.panelKind(), await api.panelKind(), actions(baota)]).toEqual([kind, kind, ["GetSystemTotal"]]);
  await api.close();
});

test.each(["Backup <db>", "a < b > c", "<>"])("Baota does not rename a job to %p", async (name) => {
  await start("bt");
  succeeded(await up(job("job")));
  expect((await up(job("job", { name, enabled: false }))).error).toMatch(/name cannot be changed.*Baota[^]*accepts/);
  expect(writes()).toEqual(["AddCrontab"]);
});

test("aaPanel does", async () => {
  await start("aa");
  succeeded(await up(job("job")));
  succeeded(await up(job("job", { name: "Backup <db>" })));
});

test.each(["bt", "aa"] as const)("on %s, a job that was made with such a name can be edited", async (panel) => {
  await start(panel);
  succeeded(await up(job("job", { name: "R&D <db>" })));
  const edited = job("job", { name: "R&D <db>", command: "false" });
  succeeded(await up(edited));
  succeeded(await world.engine.refresh());
  expect(await world.engine.preview([edited])).toEqual([]);
});

test("aaPanel's disabled job is edited, stays disabled, and is deleted as the only one", async () => {
  const { state, endpoint } = (await start("aa")).sandbox.baota;
  succeeded(await up(job("job", { enabled: false })));
  endpoint.inject({ kind: "html404", action: "modify_crond", acts: true });
  succeeded(await up(job("job", { enabled: false, command: "false" })));
  expect(state.cronJobs).toMatchObject([{ sBody: "false", status: 0 }]);
  succeeded(await up());
  expect(state.cronJobs).toEqual([]);
});

test("aaPanel makes a database with a password that it does not change one to", async () => {
  await start("aa");
  succeeded(await up(database("db", { password: "p@ss/w0rd" })));
  for (const character of "+,/:=[]{}") {
    const { error } = await up(database("db", { password: `s3cret${character}`, remark: "new" }));
    expect(error).toMatch(/password cannot be changed.*aaPanel[^]*accepts/);
  }
  expect(writes()).toEqual(["AddDatabase"]);
  succeeded(await up(database("db", { password: "p@ss/w0rd", remark: "new" })));
  succeeded(await up(database("db", { password: "a1!#%()*-.?@^_~" })));
});

test("Baota changes to it", async () => {
  await start("bt");
  succeeded(await up(database("db")));
  succeeded(await up(database("db", { password: "p@ss/w0rd" })));
});
