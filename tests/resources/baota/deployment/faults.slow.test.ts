// The fault matrix for releases that run jobs. Their requests vary with the jobs' timing, so faults go by action.
import { readdirSync } from "node:fs";
import { type Fault, faultKinds } from "../../../../sandbox";
import { describeWithCommands, DOMAIN, SITE_PATH } from "../../../support/baota";
import { backend, counted, deployingForEachTest, installMysqldump, version } from "../../../support/deploying";
import { succeeded } from "../../../support/program";
import { stepsOf } from "../../../support/steps";

/** Each release takes a second of real time, so by default only every third case runs. 1 runs them all. */
const STRIDE = Number(process.env.HOSTKIT_FAULT_STRIDE ?? 3);

describeWithCommands("a release under faults", () => {
  const { world, program, page, baota } = deployingForEachTest();
  const left = (folder) => readdirSync(baota().realPath(folder)).length;

  /**
   * Strikes each write from `first` on, in two ways: with one fault of some kind, and with a lost reply after which
   * nothing arrives, as when the run is killed. A run that dies at a read is one that died at the write before.
   */
  async function strikeEach(
    first: string,
    up: (number) => Promise<{ error?: string }>,
    check: (number) => Promise<void>,
  ) {
    const { endpoint } = baota();
    let number = 0;
    for (; number < 3; number++) {
      endpoint.calls.length = 0;
      succeeded(await up(number));
    }
    const writes = endpoint.calls.filter(({ write }) => write).map(({ action }) => action);
    const requests = writes
      .map((action, at) => ({ action, skip: writes.slice(0, at).filter((other) => other === action).length }))
      .slice(writes.lastIndexOf(first));
    const faults = requests.flatMap((request, at): Fault[] => [
      { ...request, kind: faultKinds[at % faultKinds.length], onStrike: world.expireCalls },
      { ...request, kind: "lostReply", onStrike: () => endpoint.inject({ kind: "reset", times: Infinity }) },
    ]);
    const chosen = faults.filter((_, at) => at % STRIDE === 0);
    for (const fault of chosen) {
      endpoint.inject(fault);
      const { error } = await up(number);
      endpoint.clearFaults();
      const meanwhile = await page();
      const rerun = error === undefined ? undefined : (await up(number)).error;
      expect({ fault, meanwhile, rerun, now: await page() }).toEqual({
        fault,
        meanwhile: expect.stringMatching(`^Shop (${number - 1}|${number})$`),
        now: `Shop ${number}`,
      });
      await check(number++);
    }
    succeeded(await up(number));
    expect(left(`${SITE_PATH}/releases`)).toBeLessThanOrEqual(3);
    process.stderr.write(`Fault matrix, ${expect.getState().currentTestName}: ${chosen.length} cases\n`);
  }

  test("runs each command once, and keeps its assets and its dump", async () => {
    installMysqldump(baota());
    const args = {
      ...{ shared: ["log"], keepAssets: ["assets"], backupDatabases: ["shop"], keepReleases: 2, healthCheck: {} },
      beforeSwitch: [counted("before")],
      afterSwitch: [counted("after")],
    };
    const database = stepsOf("baota:Database")("db", { name: "shop" });
    await strikeEach(
      "UnZip",
      (number) => world.engine.up([database, ...program(version(number, { [`assets/${number}.js`]: "lazy" }), args)]),
      async (number) =>
        expect([await page(`/assets/${number - 1}.js`), await page("/log/ran")]).toEqual([
          "lazy",
          "before after ".repeat(number + 1),
        ]),
    );
    expect(left(`/www/backup/hostkit/${DOMAIN}/databases`)).toBe(2);
  });

  test("leaves one process of a service", async () => {
    const service = (number) => ({ command: "node server.js", env: { VERSION: number }, graceSeconds: 1 });
    await strikeEach(
      "UnZip",
      (number) => world.engine.up(program(backend, { service: service(number), keepReleases: 2 })),
      async () => {
        const servers = (await baota().processes()).filter((line) => line.startsWith("node server.js"));
        expect([servers.length, baota().state.projects.length, left("/www/hostkit")]).toEqual([1, 1, 1]);
      },
    );
  });
});
