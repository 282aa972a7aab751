// The fault matrix for a release with commands. Its requests vary with the jobs' timing, so faults go by action.
import { readdirSync } from "node:fs";
import { faultKinds } from "../../../../sandbox";
import { describeWithCommands, DOMAIN, filesIn, SITE_PATH } from "../../../support/baota";
import { counted, deployingForEachTest, installMysqldump, version } from "../../../support/deploying";
import { succeeded } from "../../../support/program";
import { actions, stepsOf } from "../../../support/steps";

describeWithCommands("a release with every step", () => {
  const { world, program, page, root, baota } = deployingForEachTest();
  const database = stepsOf("baota:Database")("db", { name: "shop" });
  let number = 0;
  const up = () =>
    world.engine.up([
      database,
      ...program(version(number, { [`assets/${number}.js`]: "lazy" }), {
        ...{ shared: ["log"], keepAssets: ["assets"], backupDatabases: ["shop"], keepReleases: 2, healthCheck: {} },
        beforeSwitch: [counted("before")],
        afterSwitch: [counted("after")],
      }),
    ]);

  test.each([
    ["meets one fault", (at) => ({ kind: faultKinds[at % faultKinds.length] })],
    ["is the last that arrives", () => ({ kind: "lostReply" })],
  ])("runs each command once and stays up when a request %s", async (title, faultAt) => {
    const { endpoint } = baota();
    installMysqldump(baota());
    for (number = 0; number < 2; number++) {
      endpoint.calls.length = 0;
      succeeded(await up());
    }
    const all = actions(baota());
    const requests = all.map((action, at) => ({
      action,
      skip: all.slice(0, at).filter((other) => other === action).length,
    }));
    // A read changes nothing, so a run that dies there is one that died at the write before.
    const struck = requests.filter(({ action }, at) =>
      title.includes("last") ? endpoint.calls[at].write : at > all.indexOf("UnZip"),
    );
    for (const [at, request] of struck.entries()) {
      const fault = { ...faultAt(at), ...request };
      const onStrike = () => {
        if (title.includes("last")) endpoint.inject({ kind: "reset", times: Infinity });
        if (fault.kind === "stall") world.expireCalls();
      };
      endpoint.inject({ ...fault, onStrike } as never);
      const { error } = await up();
      endpoint.clearFaults();
      const meanwhile = filesIn(baota().realPath(root()))["index.html"];
      const rerun = error === undefined ? undefined : (await up()).error;
      expect({
        fault,
        rerun,
        meanwhile,
        now: [await page(), await page(`/assets/${number - 1}.js`), await page("/log/ran")],
      }).toEqual({
        fault,
        meanwhile: expect.stringMatching(`^Shop (${number - 1}|${number})$`),
        now: [`Shop ${number}`, "lazy", "before after ".repeat(++number)],
      });
    }
    succeeded(await up());
    const left = (folder) => readdirSync(baota().realPath(folder)).length;
    expect([left(`${SITE_PATH}/releases`), left(`/www/backup/hostkit/${DOMAIN}/databases`)]).toEqual([2, 2]);
    process.stderr.write(`Fault matrix, a release with commands: ${struck.length} cases\n`);
  });
});
