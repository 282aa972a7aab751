import { BaotaClient } from "../../../provider/clients/baota";
import { firewallLacks } from "../../../resources/baota/firewall/rules";
import { succeeded } from "../../support/program";
import { actions, stepsOf } from "../../support/steps";
import { worldForEachTest } from "../../support/world";

const rule = stepsOf("baota:FirewallRule", { ports: 9100 });

function panelForEachTest(baota) {
  const world = worldForEachTest({ dialects: { baota } });
  return {
    world,
    up: (...steps) => world.engine.up(steps),
    firewall: () => world.sandbox.baota.state.firewall,
    writes: () => actions(world.sandbox.baota, { writes: true }),
    count: (name: string) => actions(world.sandbox.baota).filter((action) => action === name).length,
    lacks() {
      const { BAOTA_BASE_URL: baseUrl, BAOTA_API_KEY: apiKey } = world.sandbox.env;
      const api = new BaotaClient({ baseUrl, apiKey });
      return firewallLacks(api).finally(() => api.close());
    },
  };
}

describe.each(["bt", "aa"])("firewalld behind %s", (panel) => {
  const { world, up, firewall, writes, count } = panelForEachTest({ panel, firewall: "firewalld" });
  const madeInShell = (port: string, more = {}) =>
    firewall().rules.push({ port, protocol: "tcp", address: "all", strategy: "accept", ...more });

  test("is noticed to be off, though its rules are still listed", async () => {
    succeeded(await up(rule("r"), rule("s", { ports: 9200 })));
    expect(count("GetSshInfo")).toBe(1);
    firewall().on = false;
    const attempts = [() => world.engine.refresh(), () => up(rule("r"), rule("t", { ports: 1 })), () => up()];
    for (const attempt of attempts) expect((await attempt()).error).toContain("firewall is off");
    expect([world.engine.state.length, writes().length]).toEqual([2, 2]);
  });

  test("warns that a drop for everyone leaves IPv6 open, until a drop for ::/0 closes it", async () => {
    const drop = rule("r", { ports: 39500, action: "drop" });
    const warning = /warning: drop:39500\/tcp holds for IPv4 only.*accept:39000-40000\/tcp.*source: "::\/0"/;
    expect(succeeded(await up(drop)).output).toMatch(warning);
    expect(succeeded(await world.engine.refresh()).output).toMatch(warning);
    succeeded(await up(drop, rule("r6", { ports: 39500, action: "drop", source: "::/0" })));
    expect(succeeded(await world.engine.refresh()).output).not.toContain("warning");
    succeeded(await world.engine.destroy());
    expect(firewall().rules.filter(({ port }) => port === "39500")).toEqual([]);
  });

  test("warns when its default zone is not the one that the panel edits", async () => {
    firewall().defaultZone = "external";
    expect(succeeded(await up(rule("r"))).output).toMatch(/warning: .*zone public.*default zone is external/);
  });

  test("warns of an accept that is in truth a reject", async () => {
    succeeded(await up(rule("r")));
    firewall().rules.at(-1).strategy = "reject";
    expect(succeeded(await world.engine.refresh()).output).toContain("The panel lists accept:9100/tcp, but");
  });

  describe("with SSH on a port of ours", () => {
    beforeEach(async () => {
      firewall().sshPort = 2222;
      succeeded(await up(rule("ssh", { ports: 2222, source: "203.0.113.7" })));
    });

    test.each([{ strategy: "reject" }, { ipset: "office" }])("takes %j for no way in", async (more) => {
      madeInShell("2200-2300", more);
      expect((await up()).error).toContain("keeps SSH (port 2222) open");
    });

    test("takes a true accept for one, beside an accept for an ipset", async () => {
      madeInShell("2000-3000", { ipset: "office" });
      madeInShell("2200-2300");
      succeeded(await up());
    });
  });
});

describe("ufw", () => {
  const { up } = panelForEachTest({});

  test("drops over both families, so nothing is warned of", async () => {
    expect(succeeded(await up(rule("r", { ports: 39500, action: "drop" }))).output).not.toContain("warning");
  });
});

describe("aaPanel before 7.39", () => {
  const { world, up, firewall, count, lacks } = panelForEachTest({ panel: "aa", firewallApi: "unpaged" });

  test("works, and is not asked again in a run to clean a cache that it lacks", async () => {
    succeeded(await up(rule("r")));
    expect(firewall().rules.at(-1)).toMatchObject({ port: "9100" });
    expect(count("clean_cache")).toBeLessThanOrEqual(4);
    succeeded(await world.engine.destroy());
    expect(firewall().rules.at(-1)).not.toMatchObject({ port: "9100" });
    expect(await lacks()).toBeUndefined();
  });
});

describe.each([
  ["bt", "Baota 11.1 or later, and this panel is 7.9.10"],
  ["aa", "aaPanel 7.10 or later, and this panel is 6.8.37"],
])("a %s panel without port rules", (panel, needed) => {
  const { world, up, writes, lacks } = panelForEachTest({ panel, firewallApi: "none" });

  test("is refused by name, and leaves a stack that can go on", async () => {
    expect((await up(rule("r"))).error).toContain(`baota.FirewallRule needs ${needed}`);
    expect([writes(), world.engine.state]).toEqual([[], []]);
    succeeded(await up());
    succeeded(await world.engine.destroy());
    expect(await lacks()).toBe(needed);
  });
});

describe("a new panel whose list fails", () => {
  const { world, up } = panelForEachTest({ panel: "aa" });

  test("is not called too old", async () => {
    world.sandbox.baota.endpoint.inject({ kind: "html404", action: "port_rules_list", times: 4 });
    const { error } = await up(rule("r"));
    expect(error).toContain("port_rules_list failed");
    expect(error).not.toContain("or later");
  });
});
