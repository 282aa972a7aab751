import { succeeded } from "../../support/program";
import { actions, stepsOf } from "../../support/steps";
import { worldForEachTest } from "../../support/world";

const world = worldForEachTest();
const rule = stepsOf("baota:FirewallRule", { ports: 9100 });
const up = (...steps) => world.engine.up(steps);
const firewall = () => world.sandbox.baota.state.firewall;
const on = (port: string) => firewall().rules.filter((held) => held.port === port);
const writes = () => actions(world.sandbox.baota, { writes: true });
const OFFICE = "203.0.113.0/24";

test.each([
  [{ ports: 0 }, "ports must be a port from 1 to 65535"],
  [{ ports: "10-5" }, "runs upwards"],
  [{ ports: "80,443" }, "ports must be a port"],
  [{ source: "1.2.3.4; reboot" }, "source must"],
  [{ source: "" }, "source must"],
  [{ source: "0.0.0.0/0" }, "left out to mean everyone"],
])("%j is refused in the preview", (args, reason) =>
  expect(world.engine.preview([rule("r", args)])).rejects.toThrow(reason),
);

test("another spelling is no change", async () => {
  succeeded(await up(rule("r", { source: "203.0.113.7/32" })));
  const spelt = rule("r", { ports: "9100-9100", source: "203.0.113.7", protocol: "TCP", action: "accept" });
  expect(await world.engine.preview([spelt])).toEqual([]);
});

test("a change of action takes the old rule's place", async () => {
  for (const action of ["accept", "drop", "accept"]) {
    succeeded(await up(rule("r", { action })));
    expect(on("9100")).toMatchObject([{ strategy: action }]);
  }
});

test.each(["accept", "drop"])(
  "someone's %s is left alone, though the panel's cached list lacks it",
  async (strategy) => {
    firewall().cached = [{ Port: "22", Protocol: "tcp", Strategy: "accept", Address: "all" }];
    firewall().rules.push({ port: "9100", protocol: "tcp", address: "all", strategy });
    expect((await up(rule("r"))).error).toContain(`{ import: "${strategy}:9100/tcp" }`);
    succeeded(await world.engine.destroy());
    expect(writes()).toEqual([]);
  },
);

test("a rule that someone has made anew in the panel is not ours", async () => {
  succeeded(await up(rule("r")));
  firewall().notes[0].id += 1;
  expect((await world.engine.destroy()).error).toContain("is not the one in state");
  succeeded(await world.engine.refresh());
  expect([world.engine.state, on("9100").length]).toEqual([[], 1]);
});

test("a firewall that is off is named, and its rules stay in state", async () => {
  succeeded(await up(rule("r")));
  firewall().on = false;
  const attempts = [() => up(rule("r"), rule("s", { ports: 1 })), () => world.engine.refresh(), () => up()];
  for (const attempt of attempts) expect((await attempt()).error).toContain("firewall is off");
  expect(world.engine.state).toHaveLength(1);
});

test("an IPv6 range, which the panel cannot add to ufw, says what to do", async () => {
  expect((await up(rule("r", { source: "2001:db8::/32" }))).error).toContain("Give single IPv6 addresses");
});

describe("the ways in", () => {
  beforeEach(() => void (firewall().sshPort = 2222));
  const ssh = stepsOf("baota:FirewallRule", { ports: 2222 });

  test.each([
    [() => ({ ports: "2000-3000" }), "everyone off from SSH (port 2222)"],
    [() => ({ ports: 8888, source: OFFICE }), `${OFFICE} off from the panel's API (port 8888)`],
    [() => ({ ports: new URL(world.sandbox.baota.endpoint.url).port }), "the panel's API"],
  ])("are dropped only on insistence (%#)", async (args, reason) => {
    expect((await up(rule("r", { ...args(), action: "drop" }))).error).toContain(reason);
    expect(writes()).toEqual([]);
    succeeded(await up(rule("r", { ...args(), action: "drop", allowLockout: true })));
  });

  test("do not include UDP", async () => void succeeded(await up(ssh("r", { action: "drop", protocol: "udp" }))));

  test("keep their last accept, until it has consent", async () => {
    succeeded(await up(ssh("r")));
    expect((await up()).error).toContain("keeps SSH (port 2222) open");
    expect((await up(ssh("r", { action: "drop" }))).error).toContain("Nothing was deleted");
    expect((await up(ssh("r", { source: OFFICE }))).error).toContain("keeps SSH (port 2222) open");
    expect(on("2222")).toMatchObject([{ address: "all", strategy: "accept" }]);
    succeeded(await up(ssh("r", { allowLockout: true })));
    succeeded(await up(ssh("r", { source: OFFICE })));
    expect(on("2222")).toMatchObject([{ address: OFFICE }]);
  });

  test("may be widened, and lose an accept that another covers", async () => {
    succeeded(await up(ssh("r", { source: "203.0.113.7" })));
    succeeded(await up(ssh("r", { source: OFFICE }), ssh("range", { ports: "2200-2300" })));
    succeeded(await up(ssh("range", { ports: "2200-2300" })));
    expect(on("2222")).toEqual([]);
  });

  test("are not closed by two deletes at once", async () => {
    succeeded(await up(ssh("r"), ssh("range", { ports: "2200-2300" })));
    const { engine } = world;
    await engine.run(() =>
      Promise.allSettled(engine.state.map(({ type, id, outputs }) => engine.provider(type).delete(id, outputs))),
    );
    expect([...on("2222"), ...on("2200-2300")]).toHaveLength(1);
  });
});
