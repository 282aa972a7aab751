// The days after `up`, on the real engine: what a person does at three in the morning, in order.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describeWithCommands, DOMAIN, SITE_PATH, sourceMaker, visit } from "../support/baota";
import { checkout, sharedStack } from "../support/real-engine";

const source = sourceMaker();
const [good, bad, mended] = ["good", "bad", "mended"].map((word) => source({ "public/index.html": `Shop ${word}` }));
const git = (...args) =>
  execFileSync("git", ["-C", good, "-c", "user.name=a", "-c", "user.email=a@example.com", ...args]);
git("init", "-q");
git("commit", "-q", "--allow-empty", "-m", "First");

describeWithCommands("a site in the days after up", () => {
  const stack = sharedStack(
    () => `
    const provider = new baota.Provider("panel", { baseUrl: process.env.URL, apiKey: process.env.KEY, webUrl: process.env.WEB });
    const site = new baota.Site("shop", { domain: "${DOMAIN}" }, { provider });
    const password = pulumi.secret(phase === 1 ? "first-password" : "second-password");
    const shop = new baota.Deployment("shop", {
      site: site.name,
      source: ${JSON.stringify([good, good, bad, mended])}[phase],
      documentRoot: "public",
      files: { ".env": password },
      env: { DB_PASSWORD: password, COLOUR: "blue" },
      beforeSwitch: ["mkdir -p bootstrap/cache; cp .env bootstrap/cache/config.php; echo migrated in $COLOUR"],
      workers: { queue: { command: 'printf "\\\\033[2J$COLOUR $DB_PASSWORD\\\\n"; exec sleep 999', startSeconds: 1 } },
    }, { provider });
    exports.current = shop.currentPath;`,
    ({ env }) => ({ URL: env.BAOTA_BASE_URL, KEY: env.BAOTA_API_KEY, WEB: env.BAOTA_WEB_URL }),
  );
  const UP = "up --yes --skip-preview";
  const page = async () => (await visit(stack.sandbox)).text;
  const live = (path) =>
    readFileSync(stack.sandbox.baota.realPath(`/www/hostkit-sites/${DOMAIN}/current/${path}`), "utf8");

  function start(args: string[], input = "") {
    const { env, project, name } = stack.engine.stack;
    const [command, ...rest] = args;
    const child = spawn(
      process.execPath,
      [join(checkout, "bin/pulumi-hostkit.js"), command, "-s", name, "-C", project, ...rest],
      { env },
    );
    const printed = { stdout: "", stderr: "" };
    for (const stream of ["stdout", "stderr"]) child[stream].on("data", (text) => (printed[stream] += text));
    child.stdin.end(input);
    const until = async (text) => {
      while (!printed.stdout.includes(text) && child.exitCode === null) await sleep(20);
    };
    return { child, until, ended: once(child, "close").then(([code]) => ({ code, ...printed })) };
  }
  const hostkit = (...args: string[]) => start(args).ended;

  test("status and logs tell what is live, and run runs a command once", async () => {
    await stack.must(1, UP);
    expect(await stack.must(2, UP)).toContain("shop: Workers restart: queue");
    const { endpoint } = stack.sandbox.baota;
    endpoint.calls.length = 0;
    const { well, resources } = JSON.parse((await hostkit("status", "shop", "--json")).stdout);
    expect(endpoint.calls.filter(({ action }, at, all) => all[at - 1]?.action !== action).length).toBeLessThanOrEqual(
      6,
    );
    expect([well, resources[0].releases[1].commit, resources[0].processes]).toEqual([
      true,
      String(git("rev-parse", "HEAD")).trim(),
      [{ name: "worker queue.1", problem: null }],
    ]);
    expect((await hostkit("logs", "shop", "-p", "commands")).stdout).toMatch(/exit code 0:\nmigrated in blue\n$/);

    const following = start(["logs", "shop", "-p", "queue", "-n", "1", "--follow"]);
    await following.until("blue");
    const log = stack.sandbox.baota.realPath(`/www/hostkit-sites/${DOMAIN}/background/logs/worker-queue.1.log`);
    appendFileSync(log, "last of the old\n");
    renameSync(log, `${log}.1`);
    stack.sandbox.baota.writeFile(
      `/www/hostkit-sites/${DOMAIN}/background/logs/worker-queue.1.log`,
      "first of the new\n",
      {
        owner: "www",
      },
    );
    await following.until("the new");
    following.child.kill();
    expect((await following.ended).stdout).toBe("blue [secret]\nlast of the old\nfirst of the new\n");

    endpoint.inject({ kind: "lostReply", action: "ExecShell" });
    const line = 'printf "%s|" "$@" $COLOUR $DB_PASSWORD; echo once >>/tmp/runs; echo oops >&2; exit 7';
    const { code, stdout, stderr } = await hostkit("run", "shop", "--", "sh", "-c", line, "-", "a  'b'", "$c", "");
    expect([code, stdout, stderr.endsWith("oops\n")]).toEqual([7, "a  'b'|$c||blue|[secret]|", true]);
    expect(readFileSync(stack.sandbox.baota.realPath("/tmp/runs"), "utf8")).toBe("once\n");

    const running = start(["run", "shop", "--", "sh", "-c", "echo begun; sleep 777"]);
    await running.until("begun");
    running.child.kill("SIGINT");
    expect([(await running.ended).code, (await stack.sandbox.baota.processes()).includes("sleep 777")]).toEqual([
      130,
      false,
    ]);
  });

  test("state from before currentPath gets it, since the program reads it", async () => {
    const state = JSON.parse(await stack.engine.exported());
    for (const { outputs } of state.deployment.resources) delete outputs?.currentPath;
    await stack.engine.import(state);
    expect(await stack.must(2, UP)).toMatch(/current: "\/www\/hostkit-sites\/shop.example.com\/current"[^]*1 updated/);
  });

  test("a rollback asks, gives old code today's password, and holds until there is new content", async () => {
    expect(await hostkit("rollback", "shpo")).toMatchObject({ code: 2, stderr: expect.stringContaining('"shop"') });
    const unasked = await hostkit("rollback", "shop");
    expect([unasked.code, await page()]).toEqual([1, "Shop bad"]);
    expect(unasked.stderr).toMatch(/Stack \S+: take shop.example.com[^]*beforeSwitch has run since[^]*Pass --yes/);

    const state = await stack.engine.exported();
    expect(await start(["rollback", "shop"], "y\n").ended).toMatchObject({ code: 0 });
    expect([await page(), live(".env"), await stack.engine.exported()]).toEqual([
      "Shop good",
      "second-password",
      state,
    ]);
    expect(() => live("bootstrap/cache/config.php")).toThrow("ENOENT");
    expect(await stack.must(2, `${UP} --refresh`)).toMatch(/is held on the release[^]*4 unchanged/);

    expect(await hostkit("resume", "shop", "--yes")).toMatchObject({ code: 0 });
    expect(await page()).toBe("Shop bad");
    expect(await hostkit("rollback", "shop", "--yes", "--old-settings")).toMatchObject({ code: 0 });
    expect([live(".env"), live("bootstrap/cache/config.php")]).toEqual(["first-password", "first-password"]);
    await stack.must(3, UP);
    expect(await page()).toBe("Shop mended");

    stack.sandbox.baota.writeFile(
      `${SITE_PATH}/releases/${(await stack.entries()).shop.outputs.release}/public/hostkit-release.txt`,
      "",
    );
    expect(await hostkit("status")).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/shop +shop.example.com .*NOT WELL/),
    });
  });
});
