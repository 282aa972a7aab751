import { describeWithCommands } from "../support/baota";
import { createApp, project, until } from "./baota/apps";
import { Driver } from "./baota/driver";

let driver: Driver;
const act = (action: string, project_name: string) => project(driver, `${action}_project`, { project_name });
const info = (project_name: string) => project(driver, "get_project_info", { project_name });
const running = (...lines: string[]) =>
  until(async () => String((await driver.panel.processes()).sort()) === String(lines));

afterEach(async () => {
  await driver.panel.close();
  expect(driver.panel.endpoint.crashes).toEqual([]);
});

test.each(["bt", "aa"] as const)("a locked-down %s panel creates no project", async (panel) => {
  driver = await Driver.start({ panel, commands: false });
  expect(await createApp(driver, "web", 3000)).toHaveProperty("status", false);
  expect([driver.state.sites, await driver.panel.processes()]).toEqual([[], []]);
});

describeWithCommands("projects", () => {
  test.each(["bt", "aa"] as const)("on %s, an app runs from creation to removal", async (panel) => {
    driver = await Driver.start({ panel });
    await createApp(driver, "web", 3000);
    expect(await driver.panel.processes()).toEqual(["node app.js 3000"]);
    expect(await driver.panel.listeningPorts()).toEqual([3000]);
    expect(await driver.tree("/www/apps/web")).toEqual(["app.js f 644 www"]);
    expect(driver.panel.endpoint.calls).toMatchObject([{ action: "create_project", write: true }]);
    await act("remove", "web");
    await running();
    expect([await driver.panel.listeningPorts(), driver.state.sites, driver.state.projects]).toEqual([[], [], []]);
  });

  test("a second start loses the first copy", async () => {
    driver = await Driver.start();
    driver.panel.writeFile("/www/apps/web/run.sh", "cd /; exec node /www/apps/web/app.js 3000");
    await createApp(driver, "web", 3000, { project_cmd: "bash run.sh" });
    expect(await act("start", "web")).toHaveProperty("status", false);
    expect([(await info("web")).run, await driver.panel.listeningPorts()]).toEqual([false, [3000]]);
  });

  test("a stop sends TERM to the tree, and neither waits nor kills", async () => {
    driver = await Driver.start();
    driver.panel.writeFile("/www/apps/web/run.sh", "sleep 601 & trap '' TERM; exec sleep 602");
    await createApp(driver, "web", 3000, { project_cmd: "bash run.sh" });
    expect(await act("stop", "web")).toHaveProperty("status", true);
    await running("sleep 602");
    expect(await info("web")).toHaveProperty("run", false);
  });

  test("commands are waited for, and a project's detached processes are not", async () => {
    driver = await Driver.start();
    driver.panel.writeFile("/www/apps/web/run.sh", "env -i setsid -f sleep 601; exec sleep 602");
    await createApp(driver, "web", 3000, { project_cmd: "bash run.sh" });
    await driver.exec("setsid -f sleep 0.2; exit");
    await driver.panel.commandsEnded(Infinity);
    expect((await driver.panel.processes()).sort()).toEqual(["sleep 601", "sleep 602"]);
  });

  test.each(["bt", "aa"] as const)("on %s, the watcher and a boot start what is powered on", async (panel) => {
    driver = await Driver.start({ panel });
    await createApp(driver, "crashed", 1, { project_cmd: "sleep 601" });
    await createApp(driver, "stopped", 2, { project_cmd: "sleep 602" });
    await createApp(driver, "manual", 3, { project_cmd: "sleep 603", is_power_on: 0 });
    await act("stop", "stopped");
    await driver.run("kill $(cat /var/tmp/*/*.pid)");
    await running();
    for (let round = 0; round < 2; round++) await driver.panel.runWatcher();
    expect(await driver.panel.processes()).toEqual(["sleep 601"]);
    await driver.panel.reboot();
    expect((await driver.panel.processes()).sort()).toEqual(["sleep 601", ...(panel === "bt" ? ["sleep 602"] : [])]);
    expect(await info("manual")).toHaveProperty("run", false);
    await driver.panel.reboot({ pidsReused: true });
    expect([await driver.panel.processes(), (await info("crashed")).run]).toEqual([["sleep infinity"], true]);
  });

  test.each([
    ["bt", ["sleep 601"]],
    ["aa", []],
  ] as const)("after a failed start, the watcher of %s runs %j", async (panel, processes) => {
    driver = await Driver.start({ panel });
    await createApp(driver, "web", 3000, { project_cmd: "bash run.sh" });
    driver.panel.writeFile("/www/apps/web/run.sh", "exec sleep 601");
    await driver.panel.runWatcher();
    expect(await driver.panel.processes()).toEqual(processes);
  });

  test("an unknown user starts nothing", async () => {
    driver = await Driver.start();
    expect(await createApp(driver, "web", 3000, { run_user: "nobody_here" })).toHaveProperty("status", true);
    expect([(await act("start", "web")).status, await driver.panel.processes()]).toEqual([false, []]);
  });
});
