import { createHmac } from "node:crypto";
import { dialectChoices, type Sandbox } from "../../sandbox";
import { eachWithSandbox } from "./support";

let sandbox: Sandbox;
eachWithSandbox((started) => (sandbox = started));

async function post(action, form) {
  const body = new URLSearchParams(form);
  return (await fetch(`${sandbox.env.LUNANODE_BASE_URL}${action}/`, { method: "POST", body })).json();
}

function send(action, params = {}, { apiId, apiKey } = sandbox.lunanode) {
  const req = JSON.stringify({ ...params, api_id: apiId, api_partialkey: apiKey.slice(0, 64) });
  const nonce = String(Math.floor(Date.now() / 1000));
  const signature = createHmac("sha512", apiKey).update(`${action}/|${req}|${nonce}`).digest("hex");
  return post(action, { req, nonce, signature });
}

const createVm = async (params = {}) =>
  (await send("vm/create", { hostname: "web", plan_id: "m.2", image_id: "630903", ...params })).vm_id;
const info = async (vm_id) => (await send("vm/info", { vm_id })).info;
const wait = () => sandbox.clock.advance(120_000);
const authFailure = { success: "no", error: expect.stringMatching(/^authentication failure/) };

test("accepts the published signature, and only at its time", async () => {
  const apiKey = "abcdefghijklmnopqrstuvwxyz".repeat(5).slice(0, 128);
  sandbox.lunanode.addKey({ apiId: "abcdefghijklmnop", apiKey });
  const form = {
    req: `{"api_id":"abcdefghijklmnop","api_partialkey":"${apiKey.slice(0, 64)}"}`,
    nonce: "775886400",
    signature:
      "af5b7ba795e6a65fd12ea80343652ce3de1008972cff6e28185043915ac6c6152e50a931c8ec054f416226b162d21ad7c4461dc2953448f5e743bcf41cdd46c9",
  };
  expect(await post("vm/list", form)).toEqual(authFailure);
  sandbox.lunanode.skewSeconds = 775886400 - Date.now() / 1000;
  expect(await post("vm/list", form)).toEqual({ success: "yes", vms: [] });
  expect(await post("plan/list", form)).toEqual(authFailure);
});

test("refuses raw non-ASCII text and revoked keys, and keeps accounts apart", async () => {
  expect(await send("script/create", { name: "é", content: "x" })).toEqual(authFailure);
  const vm_id = await createVm();
  expect(await send("vm/info", { vm_id }, sandbox.lunanode.addAccount())).toMatchObject({ error: "invalid vm" });
  const second = sandbox.lunanode.addKey();
  sandbox.lunanode.revokeKey();
  expect(await send("vm/list")).toEqual(authFailure);
  expect((await send("vm/list", {}, second)).vms).toHaveLength(1);
});

test("a VM boots on the clock, and a held boot waits", async () => {
  sandbox.lunanode.holdBoots();
  const id = await createVm();
  wait();
  expect(await info(id)).toMatchObject({ status_nohtml: "BUILD", ip: "" });
  sandbox.lunanode.releaseBoots();
  expect(await info(id)).toMatchObject({ status_nohtml: "Online", ip: "" });
  wait();
  expect(await info(id)).toMatchObject({ ip: "203.0.113.10", image: "Ubuntu 24.04 64-bit (template)" });
});

test("a resize to a smaller disk says yes and does nothing", async () => {
  const vm_id = await createVm();
  for (const [plan_id, result] of [
    ["98", "87"],
    ["88", "88"],
  ]) {
    wait();
    expect(await send("vm/resize", { vm_id, plan_id })).toEqual({ success: "yes" });
    wait();
    expect((await send("vm/info", { vm_id })).extra.plan_id).toBe(result);
  }
});

test("deleting a VM releases even a reserved floating IP", async () => {
  const { ip } = await send("floating/add", { region: "toronto" });
  await send("vm/delete", { vm_id: await createVm({ ip }) });
  expect(sandbox.lunanode.leftovers()).toEqual([]);
});

test("a VM takes one volume at a time, and only volume/info shows it", async () => {
  const vm_id = await createVm();
  const create = async (label) => (await send("volume/create", { region: "toronto", label, size: 10 })).volume_id;
  const [first, second] = [await create("a"), await create("b")];
  wait();
  await send("volume/attach", { vm_id, volume_id: first, target: "auto" });
  expect((await send("volume/attach", { vm_id, volume_id: second, target: "auto" })).error).toMatch(/Conflict/);
  wait();
  expect((await send("volume/info", { volume_id: first })).volume).toMatchObject({ status: "in-use", attached: vm_id });
  expect((await send("volume/list")).volumes.map(({ status }) => status)).toEqual(["active", "active"]);
});

test("records read back escaped, and as the dialect spells them", async () => {
  await send("dns2/zone-add", { name: "example.com", ttl: 300 });
  const [zone_id] = sandbox.lunanode.state.zones.keys();
  const { record_id } = await send("dns2/record-add", { zone_id, name: "www", type: "TXT", data: "a&b", ttl: 60 });
  const read = async () => (await send("dns2/record-list", { zone_id })).records[record_id];
  expect(await read()).toMatchObject({ name: "www.example.com.", data: "a&amp;b", ttl: "60" });
  Object.assign(sandbox.lunanode.dialect, {
    recordNames: "relative",
    txtData: "quoted",
    text: "raw",
    scalars: "numbers",
  });
  expect(await read()).toMatchObject({ name: "www", data: '"a&b"', ttl: 60 });
});

test("every list answers in every dialect", async () => {
  const { act, dialect } = sandbox.lunanode;
  act("vm/create", { hostname: "web", plan_id: "m.2", image_id: "630903" });
  act("monitor/check-add", { name: "up", type: "icmp", check_interval: 60, delay: 1, target: "example.com" });
  for (const [name, values] of Object.entries(dialectChoices.lunanode)) {
    if (name === "repeatedNonce") continue;
    dialect[name] = values.at(-1);
    for (const action of ["vm/list", "floating/list", "dns/list", "volume/list", "monitor/check-list"]) {
      expect(await send(action)).toMatchObject({ success: "yes" });
    }
  }
});
