import { ref, succeeded } from "../../support/program";
import { actions, stepsOf } from "../../support/steps";
import { worldForEachTest } from "../../support/world";

const world = worldForEachTest();
const owner = stepsOf("panelica:Account")("owner", { username: "owner", email: "owner@example.net" });
const site = stepsOf("panelica:Domain")("site", { name: "example.com", account: ref("owner") });
const on = (type) => stepsOf(`panelica:${type}`)(type, { domain: ref("site", "name") });
const held = () => [...world.sandbox.panelica.state.domains.values()][0];
beforeEach(async () => succeeded(await world.engine.up([owner, site])));

describe("LetsEncrypt", () => {
  const program = [owner, site, on("LetsEncrypt")];

  test("orders nothing for a domain that has a certificate, orders when it has gone, and says that it stays", async () => {
    held().certifiedAt = 0;
    succeeded(await world.engine.up(program));
    expect(held().orders).toBeUndefined();
    held().certifiedAt = undefined;
    succeeded(await world.engine.refresh());
    expect(await world.engine.preview(program)).toEqual(["update LetsEncrypt"]);
    succeeded(await world.engine.up(program));
    expect(held().orders).toBe(1);
    expect((await world.engine.up([owner, site])).output).toMatch(/certificate of example.com stays/);
  });

  test("an order that comes to nothing is placed once, and the error gives the likely cause", async () => {
    held().pointsElsewhere = true;
    expect((await world.engine.up(program)).error).toMatch(/example.com does not point at this server/);
    expect(held().orders).toBe(1);
  });
});

describe("Dkim", () => {
  test("keeps a key that was there, on destroy too, and its record does not block the domain's deletion", async () => {
    succeeded(await world.engine.up([owner, site, on("Dkim")]));
    const { dkimKey } = held();
    await world.engine.forget(["Dkim"]);
    succeeded(await world.engine.up([owner, site, on("Dkim")]));
    expect(world.engine.output("Dkim", "publicKey")).toBe(dkimKey);
    succeeded(await world.engine.up([owner, site]));
    expect(held().dkimKey).toBe(dkimKey);
    succeeded(await world.engine.destroy());
  });

  test("another sender's key is not removed, and blocks the domain's deletion", async () => {
    const record = { type: "TXT", name: "news._domainkey", content: "v=DKIM1; p=QUJDREVGR0g=", ttl: 60 };
    world.sandbox.panelica.state.records.set("r", { id: "r", domain_id: held().id, ...record });
    succeeded(await world.engine.up([owner, site, on("Dkim")]));
    expect((await world.engine.destroy()).error).toMatch(/delete: TXT record news._domainkey.example.com\./);
  });
});

describe("the delete guard", () => {
  test.each([
    ["mailingLists", () => ({ name: "news", domain_id: held().id }), /domain example.com.*mailing list news\./],
    ["mailingLists", () => ({ email: "news@example.com" }), /domain example.com.*mailing list news@example.com/],
    ["mailingLists", () => ({ name: "news" }), /mailing list news \(the panel does not say whose/],
    [
      "wordpressSites",
      () => ({ user_id: held().user_id, site_url: "https://www.example.com/blog" }),
      /domain example.com.*WordPress site https:\/\/www.example.com\/blog/,
    ],
    ["wordpressSites", () => ({ user_id: held().user_id, site_url: "http://other.test" }), /account owner.*WordPress/],
    ["sshUsers", () => ({ user_id: held().user_id, username: "deploy" }), /account owner.*SSH user deploy/],
  ])("names one of the %s (%#)", async (kind, row, words) => {
    world.sandbox.panelica.state[kind].set("x", { id: "x", ...row() });
    expect((await world.engine.destroy()).error).toMatch(words);
    expect(world.sandbox.panelica.state[kind].size).toBe(1);
  });

  test("passes over what is someone else's", async () => {
    const { mailingLists, sshUsers } = world.sandbox.panelica.state;
    mailingLists.set("x", { id: "x", domain_id: "another", email: "news@notexample.com" });
    sshUsers.set("x", { id: "x", user_id: "another", username: "owner" });
    succeeded(await world.engine.destroy());
    expect(actions(world.sandbox.panelica)).toEqual(
      expect.arrayContaining(["GET /v1/mailing-lists", "GET /v1/ssh-users"]),
    );
  });
});
