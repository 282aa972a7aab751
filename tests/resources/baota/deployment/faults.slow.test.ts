// The fault matrix for releases that run jobs, from the lock's first write to its last.
import { readdirSync } from "node:fs";
import { type Fault, faultKinds } from "../../../../sandbox";
import { describeWithCommands, DOMAIN, SITE_PATH } from "../../../support/baota";
import { backend, counted, deployingForEachTest, installMysqldump, version } from "../../../support/deploying";
import { succeeded } from "../../../support/program";
import { stepsOf } from "../../../support/steps";
import { striking } from "../../../support/striking";

describeWithCommands("a release under faults", () => {
  const { world, program, page, baota } = deployingForEachTest();
  const left = (folder) => readdirSync(baota().realPath(folder)).length;

  /**
   * Strikes each write with each kind of fault: a run gets over these, so one release takes a fault at every write.
   * Then it kills a run after each write from `firstKill` on. A run that dies at a read died after the write before.
   */
  async function strikeEach(
    firstKill: string,
    up: (number) => Promise<{ error?: string }>,
    check: (number) => Promise<void>,
  ) {
    let number = 0;
    for (; number < 2; number++) succeeded(await up(number));

    /** The site stays up, and a run without faults finishes what a failed one has left. */
    async function release(aim: (write: number) => Fault | undefined) {
      const { result, writes, struck } = await striking(baota(), aim, () => up(number));
      const meanwhile = await page();
      const rerun = result.error === undefined ? undefined : (await up(number)).error;
      expect({ struck, meanwhile, rerun, now: await page() }).toEqual({
        struck,
        meanwhile: expect.stringMatching(`^Shop (${number - 1}|${number})$`),
        now: `Shop ${number}`,
      });
      await check(number++);
      return { writes, struck, error: result.error };
    }

    let path: string[];
    for (const round of faultKinds.keys()) {
      const kindAt = (write: number) => faultKinds[(write + round) % faultKinds.length];
      const run = await release((write) => ({ kind: kindAt(write), onStrike: world.expireCalls }));
      path ??= run.writes;
      expect(run).toEqual({ writes: path, struck: [...path.keys()], error: undefined });
    }
    expect(left(`${SITE_PATH}/releases`)).toBeLessThanOrEqual(3);

    // A job's script that was never launched has done nothing.
    const kills = [...path.keys()].slice(path.indexOf(firstKill)).filter((write) => path[write + 1] !== "ExecShell");
    const die = () => baota().endpoint.inject({ kind: "reset", times: Infinity });
    // Backwards, since a late kill leaves the next release more to prune, which would move the writes after it.
    for (const last of kills.toReversed()) {
      const run = await release((write) => (write === last ? { kind: "lostReply", onStrike: die } : undefined));
      expect([run.struck, run.writes[last]]).toEqual([[last], path[last]]);
    }
    expect(left(`${SITE_PATH}/releases`)).toBeLessThanOrEqual(3);
    const cases = path.length * faultKinds.length + kills.length;
    process.stderr.write(`Fault matrix, ${expect.getState().currentTestName}: ${cases} cases\n`);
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
      "upload",
      (number) => world.engine.up([database, ...program(version(number, { [`assets/${number}.js`]: "lazy" }), args)]),
      async (number) =>
        expect([await page(`/assets/${number - 1}.js`), await page("/log/ran")]).toEqual([
          "lazy",
          "before after ".repeat(number + 1),
        ]),
    );
    expect(left(`/www/backup/hostkit/${DOMAIN}/databases`)).toBe(2);
  });

  test("never has two of a worker", async () => {
    const alone = "flock -n -E 0 log/lock sleep 999; echo >>log/together";
    const args = { shared: ["log"], keepReleases: 2, workers: { queue: { command: alone, startSeconds: 1 } } };
    // Until the switch, it is released as files are.
    await strikeEach(
      "SetSiteRunPath",
      (number) => world.engine.up(program(version(number), args)),
      async () => {
        const workers = (await baota().processes()).filter((line) => line === "sleep 999");
        expect([workers.length, readdirSync(baota().realPath(`${SITE_PATH}/shared/log`))]).toEqual([1, ["lock"]]);
      },
    );
  });

  test("leaves one process of a service", async () => {
    const service = (number) => ({ command: "node server.js", env: { VERSION: number }, graceSeconds: 1 });
    // Until it is unpacked, a service is released as files are.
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
