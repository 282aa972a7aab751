import type { Sandbox } from "../../sandbox";
import { eachWithSandbox } from "./support";

let sandbox: Sandbox;
eachWithSandbox((started) => {
  sandbox = started;
  sandbox.hostdime.state.keys.set("foobar", "fazbaz");
  sandbox.hostdime.skewSeconds = 1_369_758_680 - Date.now() / 1000;
});

async function send(path, params, api_hash) {
  const auth = { api_key: "foobar", api_timestamp: "1369758680", api_unique: "ABCDEF", api_hash };
  const body = new URLSearchParams({ ...params, ...auth });
  return (await fetch(`${sandbox.env.HOSTDIME_BASE_URL}/${path}.json`, { method: "POST", body })).json();
}

test("accepts the vendor's worked example, and only in the order posted", async () => {
  const hash = "499b5d8b8bce0f66d829d9186fb475c16b505ef7e6238c3b43c3342902ce27dd";
  const outcome = async (params) => (await send("domain/list", params, hash)).error.message;
  expect(await outcome({ order: "desc", status: "registered" })).toBe("Authentication failed");
  // Past authentication. The method's reply is unknown, so it is not simulated.
  expect(await outcome({ status: "registered", order: "desc" })).toBe("Unknown method");
});

test("hashes no parameters as an object, and takes each request once", async () => {
  const list = (hash) => send("server/list", {}, hash);
  const hash = "4279db7777096dcb45480574ca95b67430dfe431f8581a7d26c3fb41a4fbdec8";
  expect((await list("bfd663123e6d586ea7aec39adf3c96ceda0ebcb71dc1039d853fb505ab00ff34")).response).toBeNull();
  expect(await list(hash)).toEqual({ error: null, response: [{ cuid: "S37", name: "server37.example.com" }] });
  expect((await list(hash)).error.message).toBe("Duplicate request");
});

test("a PTR can take effect later, and a blank clears it", async () => {
  const { dialect, server, settle } = sandbox.hostdime;
  Object.assign(dialect, { ptrTakesEffect: "later", reusedUnique: "accepted" });
  const update = (ptr, hash) => send("server/rdns/update", { ip: "203.0.113.10", ptr }, hash);
  await update("mail.example.com", "50c76399c2e73b4648a60d25787cbee77c6ec041f109138abdbe95554937a7ac");
  expect(server.addresses[0].ptr).toBeNull();
  sandbox.clock.advance(60_000);
  settle();
  expect(server.addresses[0].ptr).toBe("mail.example.com");
  dialect.ptrTakesEffect = "atOnce";
  await update("", "bc374bee6afc9bb9d492970653e0f6c9fb1b522f8f76cf427c4eaad02bce47cd");
  expect(server.addresses[0].ptr).toBeNull();
});
