import { createHmac } from "node:crypto";
import type { Sandbox } from "../../sandbox";
import { eachWithSandbox } from "./support";

let sandbox: Sandbox;
eachWithSandbox((started) => (sandbox = started));

async function request(method, path, body, apiKey, timestamp, signature) {
  const headers = { "x-api-key": apiKey, "x-timestamp": timestamp, "x-signature": signature };
  const reply = await fetch(sandbox.env.PANELICA_BASE_URL + path, { method, body, headers });
  return { http: reply.status, headers: reply.headers, ...(await reply.json().catch(() => ({}))) };
}

function send(
  method,
  path,
  fields?,
  { apiKey, apiSecret } = { apiKey: sandbox.env.PANELICA_API_KEY, apiSecret: sandbox.env.PANELICA_API_SECRET },
) {
  const [body, timestamp] = [JSON.stringify(fields), String(Math.floor(Date.now() / 1000))];
  const signature = createHmac("sha256", apiSecret)
    .update(method + path + timestamp + (body ?? ""))
    .digest("hex");
  return request(method, path, body, apiKey, timestamp, signature);
}

const password = "long enough";
async function create(path, fields) {
  const reply = await send("POST", path, fields);
  expect(reply).toMatchObject({ http: 201 });
  return reply.data;
}

async function newDomain(plan_id?) {
  const user_id = (await create("/v1/accounts", { username: "shop", email: "a@example.com", password, plan_id })).id;
  return { user_id, domain_id: (await create("/v1/domains", { name: "example.com", user_id })).id };
}

test.each([
  ["GET", "/v1/me", undefined, "4176576945fea73c337353e5a0b7af14d18c1e7c2d01db173e3c700233b528aa"],
  ["GET", "/v1/files?path=%2Fa%20b", undefined, "060d385533d6422d6466a9165325653fecba28a8a9189276bb2e4fded7f2735b"],
  [
    "PATCH",
    "/v1/accounts/u1",
    '{"full_name":"Zoë"}',
    "35d489bc6aa8445fa14d206e387c50cbb0c8d0c72c555fdbcc526b4473778694",
  ],
  ["DELETE", "/v1/dns/records/r1", "{}", "50ea62b8782e0e8d2c0b92816f72b29d095422516e7bb8194eab22b5ac975f0e"],
  ["DELETE", "/v1/backups/a%20b.tar.gz", undefined, "b67c922191ea1a003a953206b7dee2b16189ce0ca8c5ab61f7336199b11d818a"],
])("accepts the known signature of %s %s, and no other", async (method, path, body, signature) => {
  const { apiKey } = sandbox.panelica.addKey({ apiSecret: "sk_test_example" });
  const attempt = (timestamp) => request(method, path, body, apiKey, timestamp, signature);
  expect((await attempt("1700000000")).error.code).toBe("INVALID_TIMESTAMP");
  sandbox.panelica.skewSeconds = 1_700_000_000 - Date.now() / 1000;
  expect([200, 404]).toContain((await attempt("1700000000")).http);
  expect((await attempt("1700000001")).error.code).toBe("INVALID_SIGNATURE");
});

test("allows 60 requests a minute, and says how long to wait", async () => {
  for (let sent = 0; sent < 60; sent++) expect((await send("GET", "/v1/me")).http).toBe(200);
  const { http, error, headers } = await send("GET", "/v1/me");
  expect([http, error.code, headers.get("retry-after")]).toEqual([
    429,
    "RATE_LIMIT_EXCEEDED",
    String(error.retry_after),
  ]);
  sandbox.clock.advance(error.retry_after * 1000);
  expect((await send("GET", "/v1/me")).http).toBe(200);
});

test("names the scope that a key lacks", async () => {
  const key = sandbox.panelica.addKey({ scopes: ["*:read"] });
  expect((await send("GET", "/v1/cron-jobs", undefined, key)).data).toEqual([]);
  expect((await send("POST", "/v1/cron-jobs", {}, key)).error.required_scope).toBe("accounts:write");
});

test("a new plan loses 0 and false, a patch keeps them, and its limits answer 403", async () => {
  const limits = { max_cron_jobs: 0, ftp_access_enabled: false };
  const plan = await create("/v1/plans", { name: "Small", slug: "small", ...limits });
  expect(plan).toMatchObject({ max_cron_jobs: 3, ftp_access_enabled: true });
  expect((await send("PATCH", `/v1/plans/${plan.id}`, limits)).data).toMatchObject(limits);
  const { user_id } = await newDomain(plan.id);
  expect((await send("POST", "/v1/ftp-accounts", { user_id, ftp_username: "up", password })).http).toBe(403);
  expect((await send("DELETE", `/v1/plans/${plan.id}`)).error).toBe("Plan is in use");
});

test("every kind of object can be made, shows no password, and goes with its account", async () => {
  const { user_id, domain_id } = await newDomain();
  const cron = { minute: "0", hour: "4", day_of_month: "*", month: "*", day_of_week: "*" };
  const made = [
    await create(`/v1/dns/zones/${domain_id}/records`, { type: "A", name: "app", content: "203.0.113.5" }),
    await create(`/v1/domains/${domain_id}/subdomains`, { subdomain_name: "blog" }),
    await create(`/v1/domains/${domain_id}/redirects`, {
      source_path: "/a",
      destination_url: "/b",
      redirect_type: "301",
    }),
    await create(`/v1/domains/${domain_id}/email-forwarders`, { source: "hi", destination: "b@example.org" }),
    await create(`/v1/domains/${domain_id}/databases`, { database_name: "shop", database_user: "shop", password }),
    await create("/v1/email-accounts", { domain_id, username: "info", password }),
    await create("/v1/ftp-accounts", { user_id, ftp_username: "up", password, home_directory: "/example.com" }),
    await create("/v1/cron-jobs", { domain_id, task_name: "tidy", command: "true", ...cron }),
  ];
  expect(JSON.stringify(made)).not.toContain(password);
  expect(made[6].home_directory).toBe("/home/shop/example.com");
  expect(sandbox.panelica.leftovers()).toHaveLength(11);
  await send("DELETE", `/v1/accounts/${user_id}`);
  expect(sandbox.panelica.leftovers()).toEqual([]);
});

test("refuses the wrong keys and private addresses", async () => {
  const { user_id, domain_id } = await newDomain();
  expect((await send("POST", "/v1/domains", { name: "example.org" })).details).toContain("'UserID'");
  expect((await send("POST", `/v1/accounts/${user_id}/change-password`, { password })).http).toBe(400);
  const record = { type: "A", name: "db", content: "10.0.0.5" };
  expect((await send("POST", `/v1/dns/zones/${domain_id}/records`, record)).details).toContain("private");
});
