import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { BaotaClient } from "../../../../provider/clients/baota";
import { waitFor } from "../../../../provider/apply/waiter";
import { operations } from "../../../../provider/http/operation";
import { time } from "../../../../provider/http/time";
import { digest } from "../../../../provider/text/digest";
import { Lock } from "../../../../resources/baota/deployment/ledger/lock";
import { RemoteFiles } from "../../../../resources/baota/files/remote-files";
import { describeWithCommands, DOMAIN } from "../../../support/baota";
import { counted, deployingForEachTest, version } from "../../../support/deploying";
import { succeeded } from "../../../support/program";

const LOCK = `/www/backup/hostkit/${DOMAIN}/lock`;
const MINUTE = 60_000;
const { world, deploy, page, baota } = deployingForEachTest();
const lockFiles = () => (existsSync(baota().realPath(LOCK)) ? readdirSync(baota().realPath(LOCK)) : []);
const endedPid = () => spawnSync(process.execPath, ["-v"]).pid;

function leaveLock(name: string) {
  rmSync(baota().realPath(LOCK), { recursive: true, force: true });
  baota().writeFile(`${LOCK}/${name}`, "");
}

/** Holds the lock as a run of its own would. */
function holding<T>(work: (lock: Lock, api: BaotaClient) => Promise<T>, patienceMinutes = 60) {
  const api = new BaotaClient({ baseUrl: baota().endpoint.url, apiKey: baota().state.apiKey });
  const operation = { deadline: time.now() + patienceMinutes * MINUTE, secrets: [], writes: 0, progress() {} };
  const run = { waitFor: waitFor.bind(null, operation), progress() {}, allowCleanUp() {} };
  const target = { api, files: new RemoteFiles(api), site: { name: DOMAIN }, run };
  return operations
    .run(operation, () => Lock.hold(target as never, (lock) => work(lock, api)))
    .finally(() => api.close());
}

async function minutesToAcquire() {
  const began = time.now();
  return holding(async () => Math.floor((time.now() - began) / MINUTE));
}

async function passMinutes(minutes: number) {
  for (let passed = 0; passed < minutes * 3; passed++) await world.pass(20_000).then(() => sleep(5));
}

test("a run that makes no call keeps its lock, while another waits in vain", async () => {
  await holding(async (lock) => {
    await expect(holding(async () => "taken", 7)).rejects.toThrow("another deployment");
    await lock.confirm();
  });
  expect(lockFiles()).toEqual([]);
});

test("a run keeps its lock through the longest call that the panel may take", async () => {
  let waiter;
  await holding(async (lock, api) => {
    const ends = time.now() + 10 * MINUTE;
    await new Promise<void>((onStrike) => {
      baota().endpoint.inject({ kind: "stall", action: "UnZip", onStrike });
      api.send("files/UnZip", { sfile: "/www/a.zip", dfile: "/www/a" }).catch(() => undefined);
    });
    let isTaken = false;
    waiter = holding(async () => void (isTaken = true));
    while (time.now() < ends && !isTaken) await sleep(1);
    expect(isTaken).toBe(false);
    world.expireCalls();
    await lock.confirm();
  });
  await waiter;
});

test("a renewal that fails, or whose reply is lost, is made up for", async () => {
  await holding(async (lock) => {
    const [first] = lockFiles();
    const outage = () => baota().endpoint.inject({ kind: "reset", times: Infinity });
    baota().endpoint.inject({ kind: "lostReply", action: "MvFile", onStrike: outage });
    await passMinutes(3);
    const [second] = lockFiles();
    baota().endpoint.clearFaults();
    await passMinutes(2);
    await lock.confirm();
    expect(new Set([first, second, ...lockFiles()]).size).toBe(3);
  });
});

test.each([
  ["a clock that is slow", () => "elsewhere-1-ab.1"],
  ["a clock that is fast", () => `elsewhere-1-ab.${Math.floor(Date.now() / 1000) + 99_999}`],
  ["this host's name and a pid that is free here", () => `${digest(hostname())}-${endedPid()}-ab.1`],
])("the lock of an older version with %s expires, but only once it has been watched", async (_what, name) => {
  leaveLock(name());
  const minutes = await minutesToAcquire();
  expect(minutes).toBeGreaterThanOrEqual(5);
  expect(minutes).toBeLessThanOrEqual(6);
});

test("an empty lock expires too", async () => {
  mkdirSync(baota().realPath(LOCK), { recursive: true });
  expect(await minutesToAcquire()).toBeGreaterThanOrEqual(5);
});

test("a jump of our own clock expires nothing", async () => {
  leaveLock("elsewhere-1-ab.1");
  const [began, { now }] = [time.now(), Date];
  const jump = () => void (Date.now = () => now() + 30 * MINUTE);
  baota().endpoint.inject({ kind: "tooManyRequests", action: "GetDirNew", skip: 4, onStrike: jump });
  expect(await holding(async () => time.now() - began)).toBeGreaterThan(35 * MINUTE);
});

test("version 0.2.0 finds neither its host's name nor a time in our lock", async () => {
  const [holder, renewedAt] = await holding(async () => lockFiles()[0].split("."));
  expect([holder.startsWith(digest(hostname())), Number(renewedAt)]).toEqual([false, NaN]);
});

(process.platform === "linux" ? test : test.skip)("the lock of a run that died here is taken at once", async () => {
  const name = await holding(async () => lockFiles()[0]);
  leaveLock(name.replace(`-${process.pid}-`, `-${endedPid()}-`));
  expect(await minutesToAcquire()).toBe(0);
});

test("of several runs that wait for one stale lock, one at a time gets it", async () => {
  leaveLock("elsewhere-1-ab.1");
  let holders = 0;
  const work = async (lock: Lock) => {
    const together = ++holders;
    await sleep(50);
    await lock.confirm();
    holders -= 1;
    return together;
  };
  expect(await Promise.all([1, 2, 3, 4].map(() => holding(work)))).toEqual([1, 1, 1, 1]);
});

test("a release whose reply is lost leaves the next run's lock", async () => {
  await holding(async () =>
    baota().endpoint.inject({ kind: "lostReply", action: "MvFile", onStrike: () => leaveLock("next-1-ab.r0") }),
  );
  expect(lockFiles()).toEqual(["next-1-ab.r0"]);
});

describeWithCommands("a run that has lost the lock", () => {
  const args = { shared: ["log"], beforeSwitch: [counted("before")], afterSwitch: [counted("after")] };
  const ledger = async () => (await baota().snapshot(`/www/backup/hostkit/${DOMAIN}`))["ledger.json"];

  test.each([
    ["UnZip", "before after ", "Shop 1"],
    ["SetSiteRunPath", "before after before ", "Shop 2"],
  ])("at %s runs no command, writes no ledger and switches nothing after that", async (action, ran, served) => {
    succeeded(await deploy(version(1), args));
    let then;
    const steal = () => ((then = ledger()), leaveLock("elsewhere-1-ab.1"));
    baota().endpoint.inject({ kind: "tooManyRequests", action, onStrike: steal });
    expect((await deploy(version(2), args)).error).toMatch("Another run took over");
    expect([await page("/log/ran"), await page(), await ledger(), lockFiles()]).toEqual([
      ran,
      served,
      await then,
      ["elsewhere-1-ab.1"],
    ]);
  });
});
