import { z } from "zod";
import { panelicaApi, PanelicaClient } from "../../../provider/clients/panelica";
import { openReply } from "../../../provider/clients/panelica-replies";
import { actions } from "../../support/steps";
import { worldForEachTest } from "../../support/world";

const world = worldForEachTest();
const panel = () => world.sandbox.panelica;
const client = (settings = {}) => {
  const { PANELICA_BASE_URL: baseUrl, PANELICA_API_KEY: apiKey, PANELICA_API_SECRET: apiSecret } = panel().env;
  return new PanelicaClient({ baseUrl, apiKey, apiSecret, ...settings });
};

test("settings and routes work as they are pasted, and bad ones are named", async () => {
  for (const path of ["", "/", "/api/external/v1/", "/login?next=/"]) {
    const api = client({ baseUrl: ` ${panel().endpoint.url}${path}\n` });
    expect(await api.send("GET", "/v1/me")).toMatchObject({ status: "active" });
  }
  expect(await client().list("databases", undefined, { domain_id: "a b/é&" })).toEqual([]);
  await expect(client().send("GET", "/domains/a%20b")).rejects.toThrow(/Domain not found/);
  for (const path of ["/a b", "/a%zz"]) await expect(client().send("GET", path)).rejects.toThrow(/percent-encoded/);
  expect(() => client({ apiKey: "sk_live_a", apiSecret: "pk_live_b" })).toThrow(/swapped/);
});

test("a wrong secret costs one call, and a missing scope is named without stopping other calls", async () => {
  const wrong = client({ apiSecret: "sk_live_wrong" });
  const results = await Promise.allSettled([wrong.list("/plans"), wrong.list("/domains")]);
  expect(results).toMatchObject([{ reason: { kind: "auth" } }, { reason: { kind: "auth" } }]);
  expect(actions(panel())).toHaveLength(1);

  const api = client(
    panel().addKey({ scopes: ["*:read", "accounts:*", "domains:*", "plans:*", "ftp:*", "email:write"] }),
  );
  await expect(api.send("DELETE", "/dns/records/1")).rejects.toThrow(/Give the key the scope dns:delete/);
  expect((await panelicaApi.identify(api)).lacking).toEqual([
    "dns:write",
    "dns:delete",
    "email:delete",
    "databases:write",
    "ssl:write",
  ]);
});

test("a list that is cut short, or has unknown rows, is an error", async () => {
  await expect(client().list("/accounts", z.object({ login: z.string() }))).rejects.toMatchObject({ kind: "shape" });
  Object.assign(panel().dialect, { lists: "cutShort" });
  panel().listCap = 0;
  await expect(client().list("/accounts")).rejects.toThrow(/listed 0 of 1 rows/);
});

test("an error is one under any status, and a duplicate is never a doubtful outcome", () => {
  const open = (status, body) => () =>
    openReply({ status, headers: {}, body: Buffer.from(JSON.stringify(body)) }, "POST /v1/x");
  const failed = (details) => ({ status: "error", error: "apiErrors.createFailed", details, request_id: "r-1" });
  expect(open(200, failed("no room"))).toThrow(/apiErrors.createFailed: no room/);
  expect(open(500, failed("no room"))).toThrow(
    expect.objectContaining({ kind: "garbled", message: expect.stringContaining("r-1") }),
  );
  expect(open(500, failed("domain already exists"))).toThrow(expect.objectContaining({ kind: "refused" }));
  expect(open(200, { status: "success", rows: [1] })()).toEqual({ status: "success", rows: [1] });
});
