import { createHmac } from "node:crypto";
import type { Sandbox } from "../../sandbox";
import { eachWithSandbox } from "./support";

let sandbox: Sandbox;
eachWithSandbox((started) => (sandbox = started));

const USER = "example@pebblehost.com";
const post = (url, form) => fetch(url, { method: "POST", body: new URLSearchParams(form), redirect: "manual" });

async function signed(api, prefix, method, params, signature?) {
  const form = { ...params, [`${prefix}Method`]: method, [`${prefix}User`]: USER };
  const hmac = createHmac("sha256", sandbox.env[`PEBBLEHOST_${api}_KEY`]).update(Object.entries(form).flat().join(""));
  const url = sandbox.env[`PEBBLEHOST_${api}_URL`];
  return (await post(url, { ...form, [`${prefix}Key`]: signature ?? hmac.digest("hex") })).json();
}

describe("Multicraft", () => {
  const send = (method, params = {}, signature?) => signed("MULTICRAFT", "_MulticraftAPI", method, params, signature);
  const server_id = 123456;

  async function schedule(startsInSeconds) {
    const { Commands } = (await send("findCommands", { server_id, field: '["run"]', value: '["=builtin:restart"]' }))
      .data;
    const ts = Math.floor(sandbox.clock.now() / 1000) + startsInSeconds;
    const [cmd] = Object.keys(Commands);
    const { id } = (
      await send("createSchedule", { server_id, name: "a & b", ts, interval: 3600, cmd, status: 0, for: 0 })
    ).data;
    return { id, ts };
  }

  test("accepts a known signature, and refuses the wrong one in the vendor's manual", async () => {
    sandbox.multicraft.state.users.get(sandbox.multicraft.server.ownerId).apiKey = "EX4MPL3";
    const grant = (signature) => send("setUserFtpAccess", { server_id, user_id: 654321, mode: "rw" }, signature);
    expect((await grant("eb121f81247d3bfdd1f88053e8924a983819fa5af6e51609bc8ff27624d80c27")).success).toBe(false);
    expect((await grant("ad5c659fc91b638be29d5ad40a2ae0fc63ace10e958aca6381344ef03a5e8024")).success).toBe(true);
    expect(sandbox.multicraft.server.ftpAccess.get(654321)).toBe("rw");
  });

  test("locks the caller out for five minutes after four failures", async () => {
    for (let attempt = 0; attempt < 4; attempt++) await send("getCurrentUser", {}, "wrong");
    expect((await send("getCurrentUser")).errors).toEqual(["API login temporarily blocked."]);
    sandbox.clock.advance(301_000);
    expect((await send("getCurrentUser")).success).toBe(true);
  });

  test("a schedule runs as the clock advances, and its record moves on", async () => {
    const { id, ts } = await schedule(600);
    sandbox.clock.advance(2 * 3_600_000);
    const { Schedule } = (await send("getSchedule", { id })).data;
    expect(Schedule).toMatchObject({ name: "a &amp; b", status: "1", scheduled_ts: String(ts + 7200) });
    expect(sandbox.multicraft.state.runs.map(({ at }) => at / 1000)).toEqual([ts, ts + 3600]);
  });

  test.each([
    ["fires", 1, "1"],
    ["skipsAhead", 0, "0"],
    ["expires", 0, "4"],
  ])("a start in the past %s", async (pastTime, runs, status) => {
    sandbox.multicraft.dialect.pastTime = pastTime;
    const { id } = await schedule(-100_000);
    expect((await send("getSchedule", { id })).data.Schedule.status).toBe(status);
    expect(sandbox.multicraft.state.runs).toHaveLength(runs);
  });

  test("a stock panel has one database, and picks its name and password", async () => {
    sandbox.multicraft.dialect.panel = "stock";
    expect((await send("getDatabaseInfo", { server_id })).errors).toEqual(["No database found for this server"]);
    const create = () => send("createDatabase", { server_id, name: "stats", password: "mine" });
    expect((await create()).data).toMatchObject({
      name: "mc_123456",
      password: expect.stringMatching(/^[0-9a-f]{10}$/),
    });
    expect((await create()).success).toBe(false);
  });

  test("Cloudflare can answer instead, and api.php can be gone", async () => {
    const { dialect, env } = sandbox.multicraft;
    dialect.apiPhp = "redirect";
    expect((await post(env.PEBBLEHOST_MULTICRAFT_URL, {})).status).toBe(302);
    dialect.cloudflare = "wantsBrowserHeaders";
    expect(await (await post(env.PEBBLEHOST_MULTICRAFT_URL, {})).text()).toContain("Cloudflare");
  });
});

describe("dedicated servers", () => {
  const send = (method, params = {}, signature?) =>
    signed("DEDICATED", "_PebbleHostAPI", method, { server_id: 123456, ...params }, signature);

  test("accepts a known signature, and refuses the wrong one in the vendor's manual", async () => {
    sandbox.dedicated.state.keys.set(USER, "dGhhbmtzZm9ydXNpbmdwZWJibGVob3N0");
    const read = (signature) => send("getDedicatedServer", {}, signature);
    expect((await read("eb121f81247d3bfdd1f88053e8924a983819fa5af6e51609bc8ff27624d80c27")).success).toBe(false);
    expect((await read("90eac43b68f43e873f99d84b9d8bd94c7d2ccead415028505e6ff46ddbafecaf")).data.server.id).toBe(
      123456,
    );
  });

  test("the VLAN switch flips, and an install shows until it ends", async () => {
    expect((await send("togglePrivateVLAN")).data.vlan_enabled).toBe(true);
    expect((await send("togglePrivateVLAN")).data.vlan_enabled).toBe(false);
    await send("runOSReload", { reload_id: 2, hostname: "db", ip: "192.0.2.10", password: "secret" });
    expect((await send("getDedicatedServer")).data.server.active_os_reload).toBe(true);
    sandbox.clock.advance(600_000);
    expect((await send("getDedicatedServer")).data.server.active_os_reload).toBe(false);
  });
});
