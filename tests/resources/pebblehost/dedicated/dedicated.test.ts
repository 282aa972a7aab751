import { succeeded } from "../../../support/program";
import { actions } from "../../../support/steps";
import { worldForEachTest } from "../../../support/world";
import { expectSettled, HOUR, metal } from "../steps";

const world = worldForEachTest({ asyncMs: 30_000 });
const up = (...steps) => world.engine.up(steps);
const server = () => world.sandbox.dedicated.server;
const inject = (fault) => world.sandbox.dedicated.endpoint.inject({ action: "runOSReload", ...fault });
const requests = (method) => actions(world.sandbox.dedicated).filter((action) => action === method).length;

describe("OsInstall", () => {
  const install = (args?, opts?) => up(metal.install("os", args, opts));
  const finish = () => world.sandbox.clock.advance(HOUR);

  test("needs consent to install and to reinstall, but not to stay", async () => {
    const unconsented = (args?) => [metal.install("os", { ...args, allowDataLoss: undefined })];
    await expect(world.engine.preview(unconsented())).rejects.toThrow(
      /allowDataLoss must be true, .* wipes every disk/,
    );
    expect(succeeded(await install()).output).toMatch(/waiting for the install to finish/);
    expect(server().reloads[0].endsAt).toBeLessThanOrEqual(Date.now());
    succeeded(await world.engine.up(unconsented()));
    for (const change of [{ os: "Debian 11" }, { hostname: "other" }, { installVersion: 2 }]) {
      await expect(world.engine.preview(unconsented(change))).rejects.toThrow(/allowDataLoss/);
    }
    expect(requests("runOSReload")).toBe(1);
  });

  test("is repeated by no refresh, respelling, new password or edit of the notes, only by a new version", async () => {
    succeeded(await install());
    server().notes = "";
    await expectSettled(world, [metal.install("os", { server: "LON0001", os: 2, ip: "192.0.2.10" })]);
    expect(succeeded(await install({ password: "another" })).output).toMatch(/only recorded/);
    expect(requests("runOSReload")).toBe(1);
    succeeded(await install({ installVersion: 2 }));
    expect(requests("runOSReload")).toBe(2);
  });

  test("is followed, not resent, after a lost reply", async () => {
    inject({ kind: "lostReply" });
    succeeded(await install());
    expect(requests("runOSReload")).toBe(1);
  });

  test("is not resent after a kill, whether it is still running or long done", async () => {
    let notesAtKill;
    inject({ kind: "lostReply", onStrike: () => (notesAtKill = server().notes) });
    succeeded(await install());
    const [reload] = server().reloads;
    const rerun = (notes, endsAt) => {
      world.engine.state = [];
      Object.assign(server(), { notes });
      Object.assign(reload, { endsAt });
      return install();
    };
    expect((await rerun(server().notes, 0)).error).toMatch(/not installed again[^]*import: [^]*installVersion/);
    succeeded(await rerun(notesAtKill, Date.now() + 20_000));
    const { error } = await rerun(notesAtKill, 0);
    expect(error).toMatch(/whether it ran is unknown/);
    succeeded(await install({}, { import: /import: "(.*)"/.exec(error)[1] }));
    expect(requests("runOSReload")).toBe(1);
  });

  test("waits for a person when it is not known to have run", async () => {
    inject({ kind: "reset" });
    expect((await install()).error).toMatch(/no complete answer[^]*whether it ran is unknown/);
    expect((await install()).error).toMatch(/change installVersion/);
    expect(requests("runOSReload")).toBe(1);
    succeeded(await install({ installVersion: 1 }));
    expect(server().reloads).toHaveLength(1);
  });

  test("is not resent after a create that ran out of time", async () => {
    expect((await install({}, { customTimeouts: { create: "5s" } })).error).toMatch(/Gave up/);
    finish();
    succeeded(await world.engine.refresh());
    succeeded(await install());
    expect(requests("runOSReload")).toBe(1);
  });

  test("a refusal leaves no trace, and no other install is disturbed", async () => {
    expect((await install({ os: "Debian 21" })).error).toMatch(/Did you mean "Debian 1\d"/);
    expect((await install({ ip: "192.0.2.99" })).error).toMatch(/has no address 192.0.2.99/);
    const { systems } = world.sandbox.dedicated.state;
    inject({ kind: "tooManyRequests", onStrike: () => systems.delete(2) });
    expect((await install()).error).toMatch(/OS reload not found[^]*Nothing was installed/);
    expect(server()).toMatchObject({ notes: "", reloads: [] });
    await install({ os: "Debian 11" }, { customTimeouts: { create: "1s" } });
    expect((await up(metal.install("other", { os: "Ubuntu 24.04" }))).error).toMatch(/Another install is running/);
  });

  test("keeps the server's notes, nickname and monitoring, and destroy leaves them as they were", async () => {
    const before = { notes: "Rack 4", nickname: "Box", monitoring: false };
    Object.assign(server(), before);
    succeeded(await install());
    expect(server()).toMatchObject({ ...before, notes: expect.stringMatching(/^Rack 4\n\[pulumi-hostkit install/) });
    succeeded(await world.engine.destroy());
    expect(server()).toMatchObject({ ...before, reloads: [{ cancelled: false }] });
  });
});

test.each(["kept", "cleared", "refused"] as const)(
  "settings are restored (an omitted field is %s)",
  async (omitted) => {
    world.sandbox.dedicated.dialect.omittedField = omitted;
    const before = { nickname: "Box", notes: "Rack 4", monitoring: true, privateVlan: false };
    Object.assign(server(), before);
    succeeded(await up(metal.settings("all", { nickname: "Game", privateVlan: true })));
    expect(server()).toMatchObject({ ...before, nickname: "Game", privateVlan: true });
    succeeded(await world.engine.destroy());
    expect(server()).toMatchObject(before);
  },
);

test("the VLAN is flipped once when the reply is lost", async () => {
  inject({ kind: "lostReply", action: "togglePrivateVLAN" });
  succeeded(await up(metal.settings("all", { privateVlan: true })));
  expect([server().privateVlan, requests("togglePrivateVLAN")]).toEqual([true, 1]);
});

test("reverse DNS goes back to the earlier name, or says that it could not be removed", async () => {
  world.sandbox.dedicated.dialect.emptyDomain = "refused";
  const other = world.sandbox.dedicated.addServer().addresses[0];
  other.rdns = "old.example.com";
  succeeded(await up(metal.reverseDns("first"), metal.reverseDns("second", { ip: other.ip })));
  expect(other.rdns).toBe("mail.example.com");
  expect(succeeded(await world.engine.destroy()).output).toMatch(
    /^first: 192.0.2.10 still resolves to mail.example.com/,
  );
  expect(other.rdns).toBe("old.example.com");
});

test("a suspended server, Cloudflare and another account's key are explained, and nothing is forgotten", async () => {
  const { dedicated } = world.sandbox;
  succeeded(await up(metal.reverseDns("mail")));
  server().suspended = true;
  for (const steps of [[], [metal.install("os")], [metal.settings("all", { privateVlan: true })]]) {
    expect((await up(...steps)).error).toMatch(/The server is suspended/);
  }
  const { user, key } = dedicated.addAccount();
  Object.assign(world.engine.env, { PEBBLEHOST_DEDICATED_USER: user, PEBBLEHOST_DEDICATED_KEY: key });
  expect((await world.engine.refresh()).error).toMatch(/settings have changed/);
  dedicated.dialect.cloudflare = "blocks403";
  expect((await world.engine.refresh()).error).toMatch(/Cloudflare page/);
  expect(world.engine.state).toHaveLength(1);
});
