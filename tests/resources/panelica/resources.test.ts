import { succeeded } from "../../support/program";
import { StandInEngine } from "../../support/stand-in-engine";
import { actions } from "../../support/steps";
import { worldForEachTest } from "../../support/world";
import {
  account,
  base,
  cronJob,
  database,
  forwarder,
  ftp,
  mailbox,
  plan,
  record,
  redirect,
  site,
  subdomain,
} from "./steps";

const world = worldForEachTest();
const panel = () => world.sandbox.panelica;
const rows = (kind) => [...panel().state[kind].values()];
const up = (...steps) => world.engine.up([...base, ...steps]);
const outsider = () => new StandInEngine(world.sandbox.env, [], "other");
/** Alters each row of a kind as the panel stores it. */
const storing = (kind, alter) => {
  const table = panel().state[kind];
  table.set = (id, row) => (alter(row), Map.prototype.set.call(table, id, row));
};
async function expectSettled(...steps) {
  expect(await world.engine.preview([...base, ...steps])).toEqual([]);
  succeeded(await world.engine.refresh());
  expect(await world.engine.preview([...base, ...steps])).toEqual([]);
}

test("a stack of 100 finishes under the limit of 60 requests a minute", async () => {
  const kinds = [
    (name) => record(name, { name }),
    (name) => subdomain(name, { name }),
    (name) => mailbox(name, { username: name }),
    (name) => forwarder(name, { source: name }),
    (name) => ftp(name, { username: name }),
    (name) => cronJob(name),
    (name) => redirect(name, { path: name }),
    (name) => database(name, { name }),
  ];
  const steps = Array.from({ length: 98 }, (_, index) => kinds[index % kinds.length](`n${index}x`));
  const started = Date.now();
  succeeded(await up());
  succeeded(await world.engine.up([...base, ...steps], { parallel: true }));
  const [calls, seconds] = [actions(panel()).length, Math.round((Date.now() - started) / 1000)];
  process.stderr.write(`Panelica, 100 resources: ${calls} calls, ${panel().throttled} of them 429s, ${seconds} s\n`);
  expect([world.engine.state.length, panel().leftovers().length]).toEqual([100, 100 + rows("databaseUsers").length]);
  expect(panel().throttled).toBeGreaterThan(0);
  expect(calls).toBeLessThan(220);
  expect(seconds).toBeLessThan(330);
});

test("no delete takes with it what the stack does not own", async () => {
  succeeded(await up());
  const other = outsider();
  succeeded(
    await other.up(
      [mailbox, database, subdomain, forwarder, redirect, cronJob, record, ftp].map((make, n) => make(`r${n}`)),
    ),
  );
  expect((await world.engine.destroy()).error).toMatch(
    /mailbox info@example.com, database wp, subdomain blog, forwarder sales@\S+ redirect \/old, cron job .*A record api.example.com/,
  );
  succeeded(await other.up([ftp("r7")]));
  expect((await world.engine.destroy()).error).toMatch(/account shop was not deleted.*FTP account designer/);
  expect([rows("domains"), rows("ftpAccounts").length]).toEqual([[], 1]);
});

test("records that a domain came with do not hold up its deletion, whatever they are", async () => {
  storing("records", (row) => (row.name = row.name.replace("ns2", "autoconfig")));
  succeeded(await up());
  succeeded(await world.engine.destroy());
  expect(panel().leftovers()).toEqual([]);
});

test("a plan in use, a reseller, an administrator and a database with other users stay", async () => {
  succeeded(
    await up(
      plan("tier", { name: "Tier" }),
      account("seller", { username: "seller", email: "s@example.net", role: "reseller" }),
      database("db"),
    ),
  );
  rows("accounts")[1].plan_id = rows("plans")[0].id;
  panel().state.databaseUsers.set("2", { ...rows("databaseUsers")[0], id: "2", username: "report", is_primary: false });
  const deleting = async (name) =>
    (
      await new StandInEngine(
        world.sandbox.env,
        world.engine.state.filter((entry) => entry.name === name),
      ).destroy()
    ).error;
  expect(await deleting("tier")).toMatch(/in use by 1 account\(s\): shop/);
  expect(await deleting("seller")).toMatch(/reseller seller was not deleted/);
  expect(await deleting("db")).toMatch(/MySQL user report/);
  const root = account("root", { username: "root", email: "x@example.net" }, { import: "root" });
  expect((await outsider().up([root])).error).toMatch(/administrator/);
  expect(actions(panel()).filter((action) => /^DELETE|PATCH .*accounts/.test(action))).toEqual([]);
});

test("a prefix of any form reaches the outputs, and is no change", async () => {
  storing("databases", (row) => (row.database_name = `u17_${row.database_name}`));
  storing("databaseUsers", (row) =>
    Object.assign(row, { database_name: `u17_${row.database_name}`, username: `u17_${row.username}` }),
  );
  storing("ftpAccounts", (row) =>
    Object.assign(row, { ftp_username: `u17_${row.ftp_username}`, home_directory: "/srv/17/drop" }),
  );
  const steps = [database("db", { username: "app", password: "p@ss word" }), ftp("ftp", { path: "drop" })];
  succeeded(await up(...steps));
  expect(world.engine.output("db", "url")).toBe("mysql://u17_app:p%40ss%20word@localhost:3306/u17_wp");
  expect(world.engine.output("ftp", "username")).toBe("u17_designer");
  await expectSettled(...steps);
  succeeded(await world.engine.destroy());
  expect(panel().leftovers()).toEqual([]);
});

test("what the panel makes other than declared is deleted again", async () => {
  storing("ftpAccounts", (row) => (row.home_directory = "/home/shop"));
  storing("forwarders", (row) => row.destination_emails.splice(1));
  storing("redirects", (row) => (row.redirect_type = "301"));
  expect((await up(ftp("ftp", { path: "/shop" }))).error).toMatch(/path \/, and not \/shop/);
  expect((await up(forwarder("to", { destinations: ["a@example.net", "b@example.net"] }))).error).toMatch(/only one/);
  expect((await up(redirect("old", { status: 302 }))).error).toMatch(/status to 301/);
  expect([world.engine.state.length, panel().leftovers().length]).toEqual([2, 2]);
});

test("a domain keeps its PHP limits, and needs no more than its name in the list", async () => {
  Object.assign(panel().dialect, { omittedPatchKey: "reset" });
  const hidden = { enumerable: false };
  storing("domains", (row) =>
    Object.defineProperties(row, { user_id: hidden, php_version: hidden, web_server: hidden }),
  );
  succeeded(await up());
  rows("domains")[0].php.memory_limit = "1G";
  const adopt = (args) => outsider().up([site("site", { account: "shop", ...args }, { import: "example.com" })]);
  expect((await adopt({ account: "root" })).error).toMatch(/not adopted: account is/);
  succeeded(await adopt({ php: "8.1", webServer: "nginx_only" }));
  const [{ php, php_version, web_server }] = rows("domains");
  expect([php.memory_limit, php_version, web_server]).toEqual(["1G", "8.1", "nginx_only"]);
});

test("a plan's limit, a taken address, a private address and an old panel each have their remedy", async () => {
  const limited = [
    plan("tier", { maxMailboxes: 0 }),
    account("shop", { plan: { $ref: ["tier", "id"] } }),
    site("site"),
  ];
  const failure = async (step) => (await world.engine.up([...limited, step])).error;
  expect(await failure(mailbox("info"))).toMatch(/plan may have reached a limit/);
  expect(await failure(account("twin", { username: "twin" }))).toMatch(/Another account has this e-mail/);
  expect(await failure(record("lan", { value: "10.0.0.1" }))).toMatch(/takes no private address/);
  Object.assign(panel().dialect, { databaseRoutes: "absent" });
  expect(await failure(database("db"))).toMatch(/Update the panel/);
});

test.each([404, 400, 403, 500])(
  "deleting what went since it was listed succeeds, when that gives %i",
  async (missingStatus) => {
    Object.assign(panel().dialect, { missingStatus });
    succeeded(await up(redirect("old")));
    const onStrike = () => panel().state.redirects.clear();
    panel().endpoint.inject({ kind: "tooManyRequests", action: "DELETE /v1/redirects/{id}", onStrike });
    succeeded(await up());
    expect(world.engine.state).toHaveLength(2);
  },
);

test("other spellings are no change, and mistakes show in preview", async () => {
  succeeded(await up(mailbox("info"), subdomain("blog")));
  const respelt = [
    mailbox("info", { username: " Info@Example.com" }),
    subdomain("blog", { name: "Blog.example.com." }),
  ];
  await expectSettled(...respelt);
  expect(await world.engine.preview([base[0], site("site", { account: "Shop" }), ...respelt])).toEqual([]);
  for (const [step, reason] of [
    [mailbox("info", { username: "help" }), /allowDataLoss/],
    [mailbox("new", { username: "info@example.org" }), /address of the domain example.com/],
    [mailbox("new", { password: "short" }), /password/],
    [subdomain("new", { name: "a.b" }), /one label/],
    [ftp("new", { path: "../other" }), /without \.\./],
    [plan("new", { memoryMb: -100 }), /memoryMb/],
  ] as const) {
    await expect(world.engine.preview([step])).rejects.toThrow(reason);
  }
});
