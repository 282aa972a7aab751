import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Agent, request } from "undici";
import { type BaotaDialect, startBaota } from "../../sandbox/baota";
import { Disk } from "../../sandbox/baota/disk/disk";
import { Clock } from "../../sandbox/core/clock";
import { ASYNC_MS, Driver, selfSigned, signed } from "./baota/driver";

const W = "/www/wwwroot";
let driver: Driver;

async function start(dialect?: Partial<BaotaDialect>) {
  driver = await Driver.start(dialect);
  return driver.panel;
}
const names = async (folder: string) => Object.keys(await driver.panel.snapshot(folder));
const read = (path: string) => fs.readFileSync(driver.panel.realPath(path), "utf8");
const unzip = (dfile: string) => driver.call("files/UnZip", { sfile: `${W}/a.zip`, dfile });
const unfinished = () => driver.call("task/get_task_lists", { status: -3 });

afterEach(async () => {
  await driver.panel.close();
  expect([...driver.panel.endpoint.crashes, ...driver.panel.web.crashes]).toEqual([]);
});

describe("access", () => {
  const probe = (sent = {}) => driver.call("system/GetSystemTotal", {}, sent);

  test("the published token passes, and counts as a failure on a zero counter", async () => {
    const { state } = await start();
    state.apiKey = "test-key";
    const auth = { request_time: 1700000000, request_token: "51e1827b3668b612a4fa76e79caa10d0" };
    expect(await probe({ auth })).toHaveProperty("version");
    for (let count = 0; count < 19; count++) await probe({ auth: signed("wrong") });
    driver.clock.advance(3_500_000);
    expect((await probe()).msg).toContain("20");
    driver.clock.advance(100_000);
    expect(await probe()).toHaveProperty("version");
    expect(state.failedAuthentications).toBe(20);
  });

  test.each([
    ["bt", "127.0.0.0-127.0.0.9", 200],
    ["aa", "127.0.0.0/24", 200],
    ["bt", "127.0.0.0/24", 302],
  ] as const)("on %s, the allow-list entry %s gives HTTP %d", async (panel, entry, http) => {
    const { state } = await start({ panel });
    state.allowList = [entry];
    expect(await driver.send("/system?action=GetSystemTotal")).toHaveProperty("http", http);
    expect(state.failedAuthentications).toBe(0);
  });

  test("the panel can speak TLS", async () => {
    await start();
    const pair = selfSigned("panel.example.com");
    const secure = await startBaota({ clock: new Clock(), asyncMs: 0 }, {}, { panel: pair });
    const dispatcher = new Agent({ connect: { ca: pair.cert, servername: "panel.example.com" } });
    const query = { action: "GetSystemTotal", ...signed(secure.state.apiKey) };
    const reply = await request(`${secure.env.BAOTA_BASE_URL}/system`, { dispatcher, query });
    expect(await reply.body.json()).toHaveProperty("version", "11.7.0");
    await Promise.all([dispatcher.close(), secure.close()]);
  });

  test("calls are logged by action, and overlapping writes are counted", async () => {
    const { state, endpoint } = await start();
    await driver.upload(`${W}/a`, "a");
    await probe();
    expect(endpoint.calls).toMatchObject([
      { action: "upload", write: true },
      { action: "GetSystemTotal", write: false },
    ]);
    expect(state.peakWritesInFlight).toBe(1);
    state.shellMs = 100;
    await Promise.all(["b", "c", "d"].map((name) => driver.upload(`${W}/${name}`, name)));
    expect(state.peakWritesInFlight).toBe(3);
  });
});

describe("files", () => {
  test("no path, link or entry leads out of the temporary folder, which goes on close", async () => {
    const panel = await start();
    const outside = fs.mkdtempSync(join(tmpdir(), "outside-"));
    const climb = `${"../".repeat(12)}${outside.slice(1)}`;
    await driver.putZip(`${W}/a.zip`, { absolute: `-> ${outside}`, relative: `-> ${climb}`, [`${climb}/entry`]: "1" });
    await unzip(`${W}/x`);
    fs.symlinkSync(outside, panel.realPath(`${W}/x/real`));
    for (const link of ["absolute", "relative", "real"]) await driver.upload(`${W}/x/${link}/via-${link}`, "1");
    await driver.call("files/CopyFile", { sfile: `${W}/a.zip`, dfile: `${W}/${climb}/copy` });
    expect(await names(outside)).toEqual(["copy", "via-absolute", "via-real", "via-relative"]);
    expect(fs.readdirSync(outside)).toEqual([]);
    fs.rmdirSync(outside);
    const root = panel.realPath("/");
    await panel.close();
    expect(fs.existsSync(root)).toBe(false);
  });

  test("a link that takes a folder's place in the middle of some work is not followed", async () => {
    await start();
    const [disk, outside] = [new Disk(), fs.mkdtempSync(join(tmpdir(), "outside-"))];
    fs.writeFileSync(join(outside, "a"), "host");
    const file = disk.at(`${W}/x/a`);
    fs.symlinkSync(outside, file.parent.realPath);
    for (const use of [() => file.bytes(), () => file.write("1"), () => file.remove(), () => file.parent.children()])
      expect(use).toThrow("a link has taken the place");
    expect([file.exists(), fs.readFileSync(join(outside, "a"), "utf8")]).toEqual([false, "host"]);
    await disk.destroy();
    fs.rmSync(outside, { recursive: true });
  });

  test("values that a shell would act on are recorded", async () => {
    const { state } = await start();
    await driver.putZip(`${W}/a.zip`, { "$(id)": "1", "safe/$(nested)": "2", 中文: "3" });
    await unzip(`${W}/x`);
    await driver.call("files/CreateDir", { path: `${W}/a;b/c` });
    expect(state.shellHazards).toEqual([
      { action: "UnZip", value: "$(id)" },
      { action: "CreateDir", value: `${W}/a;b/c` },
    ]);
  });

  test("UnZip reports success when entries are dropped or cut short", async () => {
    const { state } = await start();
    await driver.putZip(`${W}/a.zip`, { "d/gone": "1", "d/short": "1234" });
    state.unzipFaults.push({ entry: "gone", effect: "drop", times: 1 }, { entry: "d/short", effect: "cutShort" });
    expect(await unzip(`${W}/x`)).toHaveProperty("status", true);
    expect([await names(`${W}/x/d`), read(`${W}/x/d/short`)]).toEqual([["short"], "12"]);
    await unzip(`${W}/x`);
    expect(await names(`${W}/x/d`)).toEqual(["gone", "short"]);
  });

  test.each([
    ["recreated", "a f 644 root"],
    ["kept", "a f 755 www"],
  ] as const)("a file that UnZip overwrites is %s", async (overwrittenFiles, line) => {
    await start({ overwrittenFiles });
    await driver.putZip(`${W}/a.zip`, { a: "1" });
    await unzip(`${W}/x`);
    await unzip(`${W}/x`);
    expect(await driver.tree(`${W}/x`)).toEqual([line]);
  });

  test("Baota 7.9 queues every UnZip, and the first poll misses the task", async () => {
    const { state } = await start({ legacy: true });
    await driver.putZip(`${W}/a.zip`, { a: "1" });
    expect((await unzip(`${W}/x`)).msg).toContain("消息队列");
    expect(await unfinished()).toEqual([]);
    state.taskWorkerDown = true;
    driver.clock.advance(ASYNC_MS);
    expect(await unfinished()).toMatchObject([{ type: "2", shell: `${W}/a.zip`, status: 0 }]);
    expect(await names(W)).toEqual(["a.zip"]);
    state.taskWorkerDown = false;
    while ((await unfinished()).length > 0);
    expect(read(`${W}/x/a`)).toBe("1");
    expect(await driver.call("files/GetDirNew", { path: W })).toHaveProperty("msg", "指定参数无效!");
  });

  test("a copy follows links, survives a loop, skips silently, and nests when queued", async () => {
    const { state, writeFile } = await start();
    for (const path of ["s/a", "s/skipped", "shared/b"]) writeFile(`${W}/${path}`, path);
    await driver.call("files/CreateLink", { sfile: `${W}/shared`, dfile: `${W}/s/link` });
    await driver.call("files/CreateLink", { sfile: `${W}/s`, dfile: `${W}/s/loop` });
    await driver.call("files/SetFileAccess", { filename: `${W}/s`, user: "www", access: "750" });
    state.copySkips.push("skipped");
    expect(await driver.call("files/CopyFile", { sfile: `${W}/s`, dfile: `${W}/d` })).toHaveProperty("status", true);
    expect(await driver.tree(`${W}/d`)).toEqual(["a f 750 www", "link d 755 root", "link/b f 644 root"]);
    state.queueAbove.copyFiles = 1;
    await driver.call("files/CopyFile", { sfile: `${W}/s`, dfile: `${W}/d` });
    driver.clock.advance(ASYNC_MS);
    while ((await unfinished()).length > 0);
    expect(await names(`${W}/d`)).toContain("s/a");
  });

  test("GetDir repeats an entry on its second page, and lists all sites for a missing folder", async () => {
    const { writeFile } = await start();
    for (const name of "abcd") writeFile(`${W}/x/${name}`, name);
    const page = async (p: number) =>
      (await driver.call("files/GetDir", { path: `${W}/x`, showRow: 2, p })).FILES.map((line: string) => line[0]).join(
        "",
      );
    expect([await page(1), await page(2), await page(3), await page(4)]).toEqual(["ab", "bc", "d", ""]);
    expect(await driver.call("files/GetDir", { path: `${W}/missing` })).toHaveProperty("PATH", W);
  });
});

describe("sites", () => {
  test.each([
    ["bt", "wrapped", "/r/a.example.com"],
    ["aa", "flat", "/r"],
  ] as const)("on %s, a %s backup restores through UnZip", async (panel, backupLayout, restored) => {
    const { state, writeFile, snapshot } = await start({ panel, backupLayout });
    const { siteId: id } = await driver.addSite("a.example.com");
    writeFile(`${W}/a.example.com/${"长".repeat(60)}/large.bin`, randomBytes(600_000));
    writeFile(`${W}/a.example.com/empty`, "");
    await driver.call("site/ToBackup", { id });
    await driver.call("files/UnZip", { sfile: state.backups[0].filename, dfile: "/r" });
    const hashes = async (folder: string) =>
      Object.entries(await snapshot(folder)).map(([path, { sha256 }]) => [path, sha256]);
    expect(await hashes(restored)).toEqual(
      (await hashes(`${W}/a.example.com`)).filter(([path]) => path !== ".user.ini"),
    );
  });

  test("nginx serves by host what it last loaded, and hides what Baota blocks", async () => {
    const { state, writeFile, reloadNginx } = await start();
    await driver.addSite("a.example.com", `${W}/a`);
    for (const path of ["index.php", "new/index.html", "README.md", "中 文.txt"]) writeFile(`${W}/a/${path}`, path);
    expect((await driver.visit("a.example.com:80", "/中 文.txt")).text).toBe("中 文.txt");
    expect((await driver.visit("a.example.com", "/README.md")).http).toBe(404);
    expect((await driver.visit("b.example.com")).http).toBe(404);
    state.vhosts[0].root = `${W}/a/new`;
    state.reloadDelayMs = ASYNC_MS;
    expect(reloadNginx()).toBe(true);
    expect((await driver.visit("a.example.com")).text).toBe("index.php");
    driver.clock.advance(ASYNC_MS);
    expect((await driver.visit("a.example.com")).text).toBe("new/index.html");
    await driver.call("files/SetFileAccess", { filename: `${W}/a/new`, user: "root", access: "700", all: "False" });
    expect((await driver.visit("a.example.com")).http).toBe(403);
  });

  test.each([
    ["bt", true],
    ["aa", false],
  ] as const)("on %s, SetSSL takes a bundle with an unrelated certificate: %s", async (panel, status) => {
    await start({ panel });
    await driver.addSite("a.example.com");
    const { key, cert } = selfSigned("a.example.com");
    const set = (next: string) =>
      driver.call("site/SetSSL", { siteName: "a.example.com", key, csr: `${cert}\n${next}` });
    expect(await set(cert)).toHaveProperty("status", true);
    expect(await set(selfSigned("ca.example.com").cert)).toHaveProperty("status", status);
  });

  test.each([
    ["bt", false, ["a/b"]],
    ["aa", true, ["a&b", "密码"]],
  ] as const)("%s has its own rules for a changed job name and password", async (panel, takesTags, passwords) => {
    await start({ panel });
    const job = { name: "a <b>", type: "day", where1: "", hour: 1, minute: 1, sType: "toShell", sBody: "true" };
    const { id } = await driver.call("crontab/AddCrontab", job);
    expect(await driver.call("crontab/modify_crond", { ...job, id })).toHaveProperty("status", takesTags);
    const database = { id: 1, name: "shop", data_name: "shop", db_user: "shop", address: "%", codeing: "utf8", ps: "" };
    await driver.call("database/AddDatabase", { ...database, password: "first" });
    const accepted = [];
    for (const password of ["a/b", "a&b", "a'b", "密码"])
      if ((await driver.call("database/ResDatabasePassword", { ...database, password })).status)
        accepted.push(password);
    expect(accepted).toEqual(passwords);
  });

  test("SetDirUserINI toggles", async () => {
    await start();
    const site = { id: (await driver.addSite("a.example.com", `${W}/a`)).siteId, path: `${W}/a` };
    for (const userini of [false, true]) {
      await driver.call("site/SetDirUserINI", site);
      expect(await driver.call("site/GetDirUserINI", site)).toMatchObject({ userini });
    }
  });
});
