import { existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { describeWithCommands, DOMAIN, site, SITE_PATH } from "../../../support/baota";
import { counted, deployingForEachTest, installMysqldump, version } from "../../../support/deploying";
import { succeeded } from "../../../support/program";
import { actions, stepsOf } from "../../../support/steps";

const HOME = `/www/backup/hostkit/${DOMAIN}`;

describeWithCommands("on a panel that runs commands", () => {
  const { world, source, program, deploy, page, output, root, baota } = deployingForEachTest(undefined, {
    shared: ["log"],
  });
  const ran = () => page("/log/ran");
  const hooks = { beforeSwitch: [counted("before")], afterSwitch: [counted("after")] };
  const drift = async () => (succeeded(await world.engine.refresh()), output("status"));

  test("they run in the release, as the site's user, with its PHP, and arrive and are shown as they should", async () => {
    succeeded(await world.engine.up([site("site", { php: "8.2" })]));
    baota().writeFile("/www/server/php/82/bin/php", "#!/bin/sh\necho the PHP of the site\n", { mode: 0o755 });
    const args = {
      files: { ".env": 'APP_ENV=local\nDB_PASSWORD="hunter two"\n' },
      beforeSwitch: [
        `mkdir -p vendor/a; { pwd; php; cat; printf '%s|' 'a  "b"' "it's" '$c' \\\\ 图; } >vendor/a/seen.txt\r\nid -un >vendor/user.txt`,
        ". ./.env; echo connecting with $DB_PASSWORD as $APP_ENV; echo patched >>index.html; rm gone.txt",
      ],
      afterSwitch: ["./tool"],
    };
    const { output: said } = succeeded(
      await deploy(version(1, { "gone.txt": "", tool: "#!/bin/sh\ntouch cache" }), args),
    );
    expect(await page("/vendor/a/seen.txt")).toBe(`${root()}\nthe PHP of the site\na  "b"|it's|$c|\\|图|`);
    expect(await page("/vendor/user.txt")).toBe(process.getuid() === 0 ? "www\n" : "root\n");
    expect(said).toContain("| connecting with [secret] as local");
    expect(await drift()).toBe("deployed");
    baota().writeFile(`${root()}/shell.php`, "x");
    expect(await drift()).toBe("changed on the server: shell.php was added");
  });

  test("a rollback, a repair and a changed command each run what the guide says", async () => {
    succeeded(await deploy(version(1), hooks));
    const first = output("release");
    succeeded(await deploy(version(2), hooks));
    const since = async (work) => {
      const before = await ran();
      succeeded(await work());
      return (await ran()).slice(before.length);
    };
    expect(await since(() => deploy(version(2), { ...hooks, rollbackTo: first }))).toBe("after ");
    expect(await since(() => deploy(version(1), { ...hooks, keepReleases: 2 }))).toBe("");
    baota().writeFile(`${root()}/index.html`, "defaced");
    await drift();
    expect(await since(() => deploy(version(1), hooks))).toBe("before after ");
    expect(await since(() => deploy(version(1), { ...hooks, afterSwitch: [counted("later")] }))).toBe("");
    expect(await since(() => deploy(version(1), { ...hooks, beforeSwitch: [counted("other")] }))).toBe("other after ");
  });

  test("a failure before the switch leaves the old release, and one after it is carried on from", async () => {
    succeeded(await deploy(version(1)));
    const failing = { beforeSwitch: ["seq 100; false | cat; echo not reached", counted("never")] };
    expect((await deploy(version(2), failing)).error).toMatch(
      /beforeSwitch\[0\] .* failed with exit code 1. Its output ends:\n {2}\| \.\.\.\n {2}\| 71\n[^]*\| 100\nNo visitor met it/,
    );
    const slow = { beforeSwitch: ["sleep 30"], commandTimeoutSeconds: 1 };
    expect((await deploy(version(2), slow)).error).toMatch("was stopped after 1 s");
    expect([await page(), readdirSync(baota().realPath(`${SITE_PATH}/releases`)).length]).toEqual(["Shop 1", 2]);

    const after = { afterSwitch: [counted("one"), "test -e log/ready", counted("three")] };
    expect((await deploy(version(2), after)).error).toMatch(
      /afterSwitch\[1\].*printed nothing.\nThe release \w+ is live/,
    );
    expect([await page(), await drift()]).toEqual(["Shop 2", "afterSwitch has not finished"]);
    baota().writeFile(`${SITE_PATH}/shared/log/ready`, "");
    expect(succeeded(await deploy(version(2), after)).output).toMatch(
      /afterSwitch\[0\].* was started by an earlier run[^]*running afterSwitch\[1\]/,
    );
    expect([await ran(), await drift()]).toEqual(["one three ", "deployed"]);
  });

  test("a launch that the panel drops is sent again, and a command that a reboot cuts short is not", async () => {
    baota().state.droppedCommands = 3;
    succeeded(await deploy(version(1), hooks));
    expect(await ran()).toBe("before after ");

    const args = { beforeSwitch: [`${counted("begun")}; test -e log/quick || sleep 60`] };
    const log = baota().realPath(`${SITE_PATH}/shared/log/ran`);
    const watch = setInterval(
      () => readFileSync(log, "utf8").includes("begun") && (clearInterval(watch), baota().reboot()),
      20,
    );
    const { error } = await deploy(version(2), args);
    expect(error).toMatch(/killed before it could tell how it ended[^]*not run again by itself/);
    expect([(await deploy(version(2), args)).error, await page(), await ran()]).toEqual([
      error,
      "Shop 1",
      "before after begun ",
    ]);

    rmSync(baota().realPath(/in (\S+)\/log/.exec(error)[1]), { recursive: true });
    baota().writeFile(`${SITE_PATH}/shared/log/quick`, "");
    succeeded(await deploy(version(2), args));
    expect(await ran()).toBe("before after begun begun ");
  });

  test("a dump is made first, outlives a failure, and goes with its release", async () => {
    const database = stepsOf("baota:Database")("db", { name: "shop", password: "s3cret#pw" });
    const up = (number, beforeSwitch = ["true"], backupDatabases = ["Shop"]) =>
      world.engine.up([database, ...program(version(number), { beforeSwitch, backupDatabases, keepReleases: 2 })]);
    const dumps = () => readdirSync(baota().realPath(`${HOME}/databases`));
    expect((await up(1, ["true"], ["shpo"])).error).toMatch(/backupDatabases names shpo.*"shop"/);
    installMysqldump(baota(), 'echo "CREATE TABLE"; echo "Lost connection, password s3cret#pw" >&2; exit 2');
    expect((await up(1, [counted("early")])).error).toMatch(
      /could not be backed up, so no command was run.\n.*Not as root.*\n.*Lost connection.*\nSet the root password/,
    );
    installMysqldump(baota(), 'echo "CREATE TABLE"');
    expect((await up(1, [counted("early")])).error).toMatch("The dump breaks off");
    expect(existsSync(baota().realPath(`${SITE_PATH}/shared/log/ran`))).toBe(false);

    installMysqldump(baota());
    const { error } = await up(1, ["false"]);
    const [, file] = /No database was restored[^]*gunzip < '(.*?)'.* \| \S+mysql -u root -p/.exec(error);
    expect(String(gunzipSync(readFileSync(baota().realPath(file))))).toMatch(
      /password="s3cret#pw"[^]*--triggers.* -- shop\n/,
    );
    expect(statSync(baota().realPath(file)).mode & 0o077).toBe(0);
    for (const number of [1, 2]) expect(succeeded(await up(number)).output).toContain("dumped as its own user");
    expect(dumps()).toHaveLength(3);
    succeeded(await up(3));
    expect(dumps()).toHaveLength(2);
    expect(succeeded(await world.engine.destroy()).output).toContain("database backups stay");
    expect(dumps()).toHaveLength(2);
  });

  test("no visitor meets a release that fails its health check", async () => {
    const args = { healthCheck: { path: "/?a='b'", contains: "Shop\n'$1'" } };
    succeeded(await deploy(version("\n'$1'", { "index.html": "Shop\n'$1'" }), args));
    const pages = [];
    const visits = setInterval(() => pages.push(page()), 20);
    baota().endpoint.calls.length = 0;
    const { error } = await deploy({ "index.html": "Parse error" }, args).finally(() => clearInterval(visits));
    expect(error).toMatch(/failed before the switch: .* does not contain[^]*No visitor met it/);
    expect([[...new Set(await Promise.all(pages))], actions(baota()).includes("SetSiteRunPath")]).toEqual([
      ["Shop\n'$1'"],
      false,
    ]);
    expect(readdirSync(baota().realPath("/www/server/panel/vhost/nginx")).join()).not.toContain("candidate");
  });

  test("one changed file takes at most 40 calls, and a refresh sees an edit with a forged time", async () => {
    const many = Object.fromEntries(Array.from({ length: 400 }, (_, at) => [`part-${at % 200}/${at}.js`, "good"]));
    const args = { healthCheck: {}, keepReleases: 2, files: { ".env": "KEY=1" } };
    const folder = source(version(1, many));
    succeeded(await deploy(folder, args));
    succeeded(await deploy(version(2, many), args));
    baota().endpoint.calls.length = 0;
    expect(succeeded(await deploy(version(3, many), args)).output).not.toContain("warning");
    // A slow machine looks for a job's result more often.
    const polls = actions(baota()).filter((action, at, all) => action === "GetFileBody" && all[at - 1] === action);
    expect(actions(baota()).length - polls.length).toBeLessThanOrEqual(35);

    const file = `${root()}/part-7/7.js`;
    const { mtime } = statSync(baota().realPath(file));
    baota().writeFile(file, "evil");
    utimesSync(baota().realPath(file), mtime, mtime);
    expect(await drift()).toBe("changed on the server: part-7/7.js differs");
  });

  test("a panel that takes commands and never runs them is treated as one without", async () => {
    baota().state.droppedCommands = Infinity;
    expect(succeeded(await deploy(version(1), { healthCheck: {} })).output).toMatch(
      "warning: health is only checked after the switch",
    );
    expect((await deploy(version(2), hooks)).error).toMatch(
      "beforeSwitch needs commands, and this panel does not run them",
    );
    expect((await deploy(version(2), { afterSwitch: ["true"] })).error).toMatch("afterSwitch needs commands");
    expect(await page()).toBe("Shop 1");
  });
});
