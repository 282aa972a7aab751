import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { BaotaDialect } from "../../sandbox/baota";
import * as confinement from "../../sandbox/baota/jail/confinement";
import { describeWithCommands } from "../support/baota";
import { Driver, signed } from "./baota/driver";

const W = "/www/wwwroot";
const testAsRoot = process.getuid?.() === 0 ? test : test.skip;
let driver: Driver;

async function start(dialect?: Partial<BaotaDialect>) {
  driver = await Driver.start(dialect);
  return driver.panel;
}
const exists = (path: string) => fs.existsSync(driver.panel.realPath(path));
const read = (path: string) => fs.readFileSync(driver.panel.realPath(path), "utf8");
const detached = (script: string) => `setsid -f bash -c '${script}' >/dev/null 2>&1; exit`;

/** Whether a process of this machine goes by this name. */
function isAlive(name: string) {
  return fs.readdirSync("/proc").some((pid) => {
    try {
      return fs.readFileSync(`/proc/${pid}/cmdline`, "utf8").startsWith(name);
    } catch {
      return false;
    }
  });
}

async function until(holds: () => boolean) {
  for (let tries = 0; !holds() && tries < 1000; tries++) await sleep(10);
  expect(holds()).toBe(true);
}

afterEach(async () => {
  jest.restoreAllMocks();
  await driver.panel.close();
  expect([...driver.panel.endpoint.crashes, ...driver.panel.web.crashes]).toEqual([]);
});

describe("refusals", () => {
  test("each run has its own key, and without it nothing runs", async () => {
    const [panel, other] = [await start(), await Driver.start()];
    await other.panel.close();
    const [target, fields] = ["/files?action=ExecShell", { path: "/tmp", shell: "touch ran" }];
    for (const auth of [{}, signed(other.state.apiKey)])
      for (const method of ["POST", "GET"]) await driver.send(target, fields, { auth, method });
    const query = new URLSearchParams({ ...fields, ...signed(panel.state.apiKey) });
    expect(await driver.visit("127.0.0.1", `${target}&${query}`)).toHaveProperty("http", 404);
    expect(await driver.tree("/tmp")).toEqual([]);
    expect(fs.statSync(dirname(panel.realPath("/"))).mode & 0o777).toBe(0o700);
  });

  test("a locked-down panel refuses commands", async () => {
    const panel = await start({ commands: false });
    expect(await driver.exec("touch ran")).toHaveProperty("status", false);
    expect([await panel.canRunCommands(), await driver.tree("/tmp")]).toEqual([false, []]);
  });

  test.each([
    ["a tool is missing", "/no/such/setpriv", [], "ENOENT"],
    ["namespaces are denied", "/bin/sh", ["-c", "echo unshare failed >&2; exit 1"], "unshare failed"],
  ])("where %s, a command is refused with the reason", async (_, file, args, reason) => {
    const panel = await start();
    jest.spyOn(confinement, "confined").mockReturnValue({ file, args, options: { cwd: "/", env: {} } });
    const msg = expect.stringContaining(process.platform === "linux" ? reason : "Linux");
    expect(await driver.exec("touch ran")).toEqual({ status: false, msg });
    expect([await panel.canRunCommands(), await driver.tree("/tmp")]).toEqual([false, []]);
  });

  test("interactive first words are refused, and a call without a path fails", async () => {
    await start({ panel: "aa" });
    expect(await driver.exec(" su www")).toEqual({ status: false, msg: "Sorry, [su] command is NOT supported!" });
    expect(await driver.send("/files?action=ExecShell", { shell: "true" })).toHaveProperty("http", 404);
    expect(await driver.call("files/GetExecShellMsg")).toBe("FILE_SHELL_EMPTY");
  });
});

describeWithCommands("commands", () => {
  beforeEach(() => start());

  test("a command runs on the server's files, with the host's tools", async () => {
    driver.panel.writeFile("/root/bin/greet", "#!/usr/bin/env node\nconsole.log(process.version)", { mode: 0o755 });
    await driver.upload(`${W}/a.txt`, "hello\n");
    const output = await driver.run("greet; flock lock timeout 5 gzip -k a.txt; find . -name '*.gz' | xargs zcat", W);
    expect(output).toBe(`${process.version}\nhello`);
    expect(await driver.tree(W)).toContain("a.txt.gz f 755 root");
    expect(await driver.run("pwd", "/missing")).toMatch(/No such file.*\n\/www\/server\/panel$/);
    expect(await driver.run("seq 500; false")).toMatch(/^302\n[^]*\n500$/);
  });

  test("a detached job runs as www, and is waited for", async () => {
    await driver.exec(detached("sleep 0.2; runuser -u www -- printenv USER >out; timeout 0.1 sleep 9; echo $? >rc"));
    await driver.panel.commandsEnded(20_000);
    expect([read("/tmp/out"), read("/tmp/rc")]).toEqual(["www\n", "124\n"]);
    expect(await driver.run("chown -R www:www /tmp/out && grep -l zombie /proc/[0-9]*/status")).toBe("");
  });

  testAsRoot("commands and the API agree on owners and modes", async () => {
    await driver.call("files/CreateDir", { path: `${W}/open` });
    await driver.run("touch a b; chown www a; chmod 640 a b; runuser -u www -- touch open/c denied", W);
    expect(await driver.tree(W)).toEqual(["a f 640 www", "b f 640 root", "open d 755 www", "open/c f 644 www"]);
    await driver.call("files/SetFileAccess", { filename: `${W}/b`, user: "www", access: "600" });
    expect(await driver.run("find . -user www -perm 600; runuser -u www -- id -un", W)).toBe("./b\nwww");
  });

  test("links hold their literal target, and a named pipe blocks nothing", async () => {
    await driver.upload(`${W}/real/a`, "1");
    await driver.call("files/CreateLink", { sfile: `${W}/real`, dfile: `${W}/link` });
    expect(await driver.run("readlink link; cat link/a; ln -s real mine; mkfifo pipe", W)).toBe(`${W}/real\n1`);
    expect(await driver.call("files/GetFileBody", { path: `${W}/mine/a` })).toHaveProperty("data", "1");
    expect(await driver.send("/files?action=GetFileBody", { path: `${W}/pipe` })).toHaveProperty("http", 404);
  });

  test("calls in a row all run, parallel calls get lost, and dropped calls answer ok", async () => {
    const numbers = [...Array(20).keys()].map((index) => index + 10);
    for (const number of numbers) await driver.exec(`mkdir -p row/${number}; exit`);
    await Promise.all(numbers.map((number) => driver.exec(`mkdir -p parallel/${number}; exit`)));
    driver.state.droppedCommands = 1;
    for (const name of ["dropped", "next"]) expect(await driver.exec(`touch ${name}`)).toHaveProperty("status", true);
    await driver.panel.commandsEnded(20_000);
    expect(await driver.tree("/tmp/row")).toHaveLength(20);
    expect((await driver.tree("/tmp/parallel")).length).toBeLessThan(20);
    expect([exists("/tmp/dropped"), exists("/tmp/next")]).toEqual([false, true]);
  });

  test("a running script continues inside the next caller's text", async () => {
    const first = "until [ -e go ]; do sleep 0.01; done";
    await driver.exec(first);
    expect(await driver.call("files/GetExecShellMsg")).toHaveProperty("status", false);
    await driver.exec(`${"touch go; exit".padEnd(first.length)}\ntouch continued`);
    await driver.panel.commandsEnded(20_000);
    expect(exists("/tmp/continued")).toBe(true);
  });

  test("a command has no part in the host's files, loopback or environment", async () => {
    const outside = fs.mkdtempSync(join(tmpdir(), "outside-"));
    fs.writeFileSync(join(outside, "secret"), "1");
    const output = await driver.run(`cat ${outside}/secret; echo 1 >${outside}/new`);
    const left = fs.readdirSync(outside);
    fs.rmSync(outside, { recursive: true });
    expect([output.match(/No such file/g)?.length, left]).toEqual([2, ["secret"]]);
    expect(await driver.run(`curl -s ${driver.panel.web.url}; echo $?`)).toBe("7");
    expect(await driver.run("compgen -e | xargs")).toBe("HOME LANG OLDPWD PATH PWD SHLVL USER");
    expect(await driver.run(`awk '$4 !~ /^ro/ { print $2 }' /proc/mounts`)).toBe("/");
    expect(await driver.run("grep -E '^(CapBnd|NoNewPrivs)' /proc/self/status | xargs")).toBe(
      "CapBnd: 00000000000000fb NoNewPrivs: 1",
    );
    expect(() => driver.panel.writeFile("/etc/motd", "")).toThrow("Read-only");
  });

  test("a reboot and a close end every process", async () => {
    const name = randomUUID();
    for (const end of [driver.panel.reboot, driver.panel.close]) {
      await driver.exec(detached(`exec -a ${name} bash -c "sleep 600; :"`));
      await driver.panel.commandsEnded(30);
      await until(() => isAlive(name));
      await end();
      expect(isAlive(name)).toBe(false);
      await driver.panel.commandsEnded(Infinity);
    }
  });

  test("every process ends when the sandbox is killed", async () => {
    const [name, scratch] = [randomUUID(), fs.mkdtempSync(join(tmpdir(), "killed-"))];
    const command = JSON.stringify(detached(`exec -a ${name} bash -c "sleep 600; :"`));
    const program = `require("./baota/driver").Driver.start().then((driver) => driver.exec(${command}))`;
    const env = { ...process.env, TMPDIR: scratch };
    const sandbox = spawn(process.execPath, ["-r", "ts-node/register", "-e", program], { cwd: __dirname, env });
    try {
      await until(() => isAlive(name));
    } finally {
      sandbox.kill("SIGKILL");
      await once(sandbox, "exit");
    }
    await until(() => !isAlive(name));
    fs.rmSync(scratch, { recursive: true });
  });
});
