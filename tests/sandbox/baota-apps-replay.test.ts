import fs from "node:fs";
import { join } from "node:path";
import { describeWithCommands } from "../support/baota";
import { until } from "./baota/apps";
import { Driver } from "./baota/driver";
import { differences } from "./baota/replay-comparison";

const recording = JSON.parse(fs.readFileSync(join(__dirname, "../fixtures/baota-apps-observed.json"), "utf8"));

const nothingRuns = ({ panel }: Driver) => until(async () => (await panel.processes()).length === 0);
/** Where the recorder paused. */
const PAUSES_BEFORE: Record<string, (driver: Driver) => Promise<void>> = {
  "job: running": (driver) => until(async () => (await driver.call("files/GetExecShellMsg")).msg),
  "job: ended": nothingRuns,
  "info: stopped": nothingRuns,
  "same folder: info of the other": nothingRuns,
};

/** The real panels had other sites, so their rows have other ids. */
const withoutIds = (value: unknown) =>
  JSON.parse(JSON.stringify(value).replace(/"(id|project_id)":\d+|"status_code":\d+(?=,[^}]*添加)/g, '"$1#":0'));

describeWithCommands("jobs and projects", () => {
  test.each(["bt", "aa"] as const)("the %s dialect answers as the recorded panel did", async (panel) => {
    const driver = await Driver.start({ panel });
    const mismatches: string[][] = [];
    try {
      for (const [path, text] of Object.entries<string>(recording.files))
        driver.panel.writeFile(`/www/wwwroot/rec_apps/${path}`, text);
      for (const { case: name, url, params, data, ...recorded } of recording[panel]) {
        await PAUSES_BEFORE[name]?.(driver);
        const { http, text } = await driver.send(url, data ? { data: JSON.stringify(data) } : params);
        const actual = http === 200 ? { body: JSON.parse(text) } : { http };
        const found = differences(withoutIds(recorded), withoutIds(actual), name);
        if (found.length > 0) mismatches.push(found);
      }
    } finally {
      await driver.panel.close();
    }
    const total = recording[panel].length;
    process.stdout.write(`${panel}: ${total - mismatches.length} of ${total} recorded job and project cases match\n`);
    expect([...driver.panel.endpoint.crashes, ...mismatches]).toEqual([]);
  });
});
