// Workers, schedules, env, currentPath and a service that has only some paths.
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describeWithCommands, DOMAIN, site, SITE_PATH } from "../../../support/baota";
import { backend, deployingForEachTest, version } from "../../../support/deploying";
import { succeeded } from "../../../support/program";
import { actions } from "../../../support/steps";

const HOME = `/www/hostkit-sites/${DOMAIN}`;
const ledgerOf = (baota) =>
  JSON.parse(readFileSync(baota.realPath(`/www/backup/hostkit/${DOMAIN}/ledger.json`), "utf8"));
async function until(isDone) {
  while (!(await isDone())) await sleep(25);
}

/** It notes when it starts, and takes a moment to stop. */
const WORK = `note() { echo "$1 $(cat index.html)$SUFFIX" >>log/work; }
! grep -q broken index.html || { echo "cannot log in with $DB_PASSWORD"; exit 3; }
trap 'sleep 0.3; note stop; exit' TERM
note start
while :; do sleep 0.05; done`;
const app = (number) => version(number, { "work.sh": WORK });
const worker = (more = {}) => ({ command: "bash work.sh", startSeconds: 1, ...more });

describeWithCommands("workers and schedules", () => {
  const { world, program, deploy, page, output, root, baota } = deployingForEachTest(undefined, { shared: ["log"] });
  const drift = async () => (succeeded(await world.engine.refresh()), output("status"));
  const logged = (name = "work") => {
    const file = baota().realPath(`${SITE_PATH}/shared/log/${name}`);
    return existsSync(file) ? readFileSync(file, "utf8").trim().split("\n") : [];
  };
  const workers = async () => (await baota().processes()).filter((line) => line === "bash work.sh").length;

  test("old and new never run together, and one that cannot stay up takes the release back", async () => {
    const args = { workers: { queue: worker({ count: 2 }) }, env: { SUFFIX: "!", DB_PASSWORD: "swordfish" } };
    succeeded(await deploy(app(1), args));
    baota().endpoint.calls.length = 0;
    succeeded(await deploy(app(2), args));
    expect(actions(baota()).length).toBeLessThanOrEqual(70);
    expect((await deploy(app("broken"), args)).error).toMatch(
      /the worker queue did not stay up: it ended with exit code 3. Its log ends:\n.*log in with \[secret\]\n.*back on.*workers are back/,
    );
    expect([await page(), baota().realPath(output("currentPath"))]).toEqual(["Shop 2", baota().realPath(root())]);
    // A rollback has its own workers and its own environment.
    succeeded(await deploy(app(2), { env: { SUFFIX: "?" }, rollbackTo: output("previousRelease") }));
    const twice = (...lines) => lines.flatMap((line) => [line, line]);
    expect(logged()).toEqual(
      twice(
        "start Shop 1!",
        "stop Shop 1!",
        "start Shop 2!",
        "stop Shop 2!",
        "start Shop 2!",
        "stop Shop 2!",
        "start Shop 1!",
      ),
    );
    expect([await drift(), ledgerOf(baota()).format]).toEqual(["deployed", 3]);
    succeeded(await world.engine.up([site("site")]));
    await until(async () => (await baota().processes()).length === 0);
    for (const folder of ["/www/hostkit-sites", "/var/lib/cron.d"])
      expect(readdirSync(baota().realPath(folder))).toEqual([]);
  });

  test("a worker comes back by itself, is repaired where it cannot, and changes without a release", async () => {
    const args = { workers: { queue: worker() }, beforeSwitch: ["echo once >>log/ran"] };
    succeeded(await deploy(app(1), args));
    await baota().reboot();
    await until(() => logged().length === 2);
    rmSync(baota().realPath("/var/lib/cron.d"), { recursive: true });
    await baota().reboot();
    await baota().canRunCommands();
    expect(await drift()).toBe("the worker queue is not running, and the cron file is missing");
    succeeded(await deploy(app(1), args));
    // This one ends by design, and fills its log.
    const brief = { command: "echo >>log/brief; head -c 9000000 /dev/zero | tr '\\0' x", startSeconds: 1 };
    succeeded(await deploy(app(1), { ...args, workers: { ...args.workers, brief } }));
    await until(() => readFileSync(baota().realPath(`${SITE_PATH}/shared/log/brief`)).length > 1);
    expect([await drift(), logged().length, logged("ran")]).toEqual(["deployed", 3, ["once"]]);
    const sizes = ["", ".1"].map(
      (end) => statSync(baota().realPath(`${HOME}/background/logs/worker-brief.1.log${end}`)).size,
    );
    expect(Math.max(...sizes)).toBeLessThan(7_200_000);
    succeeded(await deploy(app(1), { ...args, workers: {} }));
    expect([await workers(), ledgerOf(baota()).format]).toEqual([0, 1]);
  });

  test("a schedule runs in the live release, never overlaps, outlasts releases, and its failure shows", async () => {
    const command =
      'cat index.html >>log/runs; echo " 100%" >>log/runs; until [ -e log/go ]; do sleep 0.05; done; cat index.html; exit 4';
    const args = { keepReleases: 2, schedules: { clock: { cron: "0 4 * JAN-dec Mon", command } } };
    const monday = new Date("2027-01-04T04:00Z");
    const log = () => readFileSync(baota().realPath(`${HOME}/background/logs/schedule-clock.log`), "utf8");
    succeeded(await deploy(version(1), args));
    const first = baota().realPath(root());
    await baota().runCron(new Date("2027-01-05T04:00Z"));
    await baota().runCron(monday);
    await until(() => logged("runs").length === 1);
    succeeded(await deploy(version(2), args));
    expect(succeeded(await deploy(version(3), args)).output).toContain("a process still runs in");
    await baota().runCron(monday);
    await until(() => log().includes("a run is left out"));
    baota().writeFile(`${SITE_PATH}/shared/log/go`, "");
    await until(() => log().includes("Shop 1pulumi-hostkit"));
    expect(await drift()).toBe("the schedule clock has failed with exit code 4");
    succeeded(await deploy(version(3), args));
    expect([await drift(), existsSync(first)]).toEqual(["deployed", false]);

    rmSync(baota().realPath(`${SITE_PATH}/shared/log/go`));
    await baota().runCron(monday);
    await until(() => logged("runs")[1]?.endsWith("%"));
    expect(logged("runs")).toEqual(["Shop 1 100%", "Shop 3 100%"]);
    succeeded(await world.engine.up([site("site")]));
    await until(async () => (await baota().processes()).length === 0);
  });

  test.each([
    [{ schedules: { clock: { cron: "* * * *", command: "x" } } }, "must have five fields"],
    [{ workers: { "a b": "x" } }, "must be a plain word"],
    [{ workers: { a: { command: "x", cont: 2 } } }, /cont.*"count"/],
    [{ service: { command: "x", paths: ["/api"] } }, "documentRoot must name the folder"],
    [{ service: { command: "x", paths: ["/a;b"] }, documentRoot: "web" }, "must be the start of a path"],
    [{ workers: { a: "x" }, strategy: "inPlace" }, "workers needs a folder for each release"],
  ])("%j shows in preview", (args, reason) =>
    expect(world.engine.preview(program({ "web/a": "" }, args))).rejects.toThrow(reason),
  );

  test("another spelling is no change", async () => {
    const spelt = (cron, more) => ({ schedules: { clock: { cron, command: "true" } }, ...more });
    succeeded(await deploy(version(1), spelt("@weekly", {})));
    expect(await world.engine.preview(program(version(1), spelt("0 0 * * sun", { env: {}, workers: {} })))).toEqual([]);
  });
});

describeWithCommands("a service that has some paths", () => {
  const { world, source, program, page, status, output, baota } = deployingForEachTest({
    dialects: { baota: { panel: "aa" } },
  });
  const theSite = site("site", { rewriteRules: "location / { try_files $uri /index.html; }" });
  const server = readFileSync(`${backend}/server.js`, "utf8");
  const up = (number, { service = {}, ...args } = {}, rules = theSite) => {
    const files = { "server.js": server, "web/index.html": `Page ${number}`, [`web/assets/${number}.js`]: "js" };
    const [, deployment] = program(source(files), {
      documentRoot: "web",
      keepAssets: ["web/assets"],
      env: { VERSION: "lost", START_MS: 0 },
      service: { command: "node server.js", env: { VERSION: number }, paths: ["api/*"], graceSeconds: 1, ...service },
      ...args,
    });
    return world.engine.up([rules, deployment]);
  };
  const both = async () => [await page("/"), await page("/api/x")];

  test("pages and backend move together, come back together, and nothing else is served", async () => {
    succeeded(await up(1, { healthCheck: { path: "/api/health", contains: "Shop" } }));
    succeeded(await up(2, { healthCheck: { contains: "Page" } }));
    expect(await both()).toEqual(["Page 2", "Shop 2"]);
    const others = await Promise.all(["/api", "/apiary", "/server.js", "/assets/1.js"].map(page));
    expect(others).toEqual(["Shop 2", "Page 2", "Page 2", "js"]);
    const { output: said } = await up(3, { workers: { bad: "touch upload.jpg; false" } });
    expect(said).toMatch(/no other release has them: upload.jpg[^]*did not stay up/);
    expect([await both(), baota().state.projects.length]).toEqual([["Page 2", "Shop 2"], 1]);
    succeeded(await world.engine.refresh());
    expect(output("status")).toBe("deployed");
  });

  test("a service takes the whole site, some paths, and the whole site again", async () => {
    const whole = { documentRoot: undefined, keepAssets: [], service: { paths: [] } };
    const plain = site("site");
    succeeded(await up(1, whole, plain));
    expect((await up(2, { workers: { bad: "false" } }, plain)).error).toMatch("did not stay up");
    expect(await both()).toEqual(["Shop 1", "Shop 1"]);
    succeeded(await up(2, {}, plain));
    expect(await both()).toEqual(["Page 2", "Shop 2"]);
    succeeded(await up(3, whole, plain));
    expect([await both(), await status("/hostkit-release.txt")]).toEqual([["Shop 3", "Shop 3"], 200]);
    const clashing = site("site", { rewriteRules: "location /api/ { return 404; }" });
    expect((await up(4, {}, clashing)).error).toMatch('have a "location /api/", which is where the service goes');
  });
});
