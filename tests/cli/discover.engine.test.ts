import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { VENDORS } from "../../resources/registry";
import { tables } from "../resources/rows";
import { hostkit } from "../support/command";
import { succeeded } from "../support/program";
import { realWorldForEachTest } from "../support/real-engine";
import { prerequisites, subject } from "../support/row";
import { StandInEngine } from "../support/stand-in-engine";
import { actions } from "../support/steps";

const world = realWorldForEachTest();

/** No list shows them. */
const NOT_DISCOVERED = [
  "baota:Deployment",
  "pebblehost/dedicated:OsInstall",
  "pebblehost/multicraft:FtpAccess",
  "pebblehost:File",
  "pebblehost:Folder",
  "pebblehost:Properties",
  "pebblehost:Restart",
];

test("for every vendor, the program type-checks, adopts without a write, and previews empty", async () => {
  const { sandbox } = world;
  sandbox.panelica.requestsPerMinute = Infinity;
  const rows = tables.flatMap((table) => table.rows);
  const owner = new StandInEngine(sandbox.env);
  for (const table of tables) {
    const filler = new StandInEngine(sandbox.env);
    succeeded(await filler.up([...prerequisites(table.rows), ...table.rows.map((row) => subject(row, "update"))]));
    owner.state.push(...filler.state);
  }
  const writes = () => tables.flatMap(({ simulator }) => actions(sandbox[simulator], { writes: true }));
  const before = writes();

  const engine = await world.start(
    {
      "Pulumi.yaml": "name: test\nruntime: nodejs\n",
      "tsconfig.json": JSON.stringify({
        compilerOptions: {
          strict: true,
          noUnusedLocals: true,
          target: "es2020",
          module: "commonjs",
          moduleResolution: "node",
          types: ["node"],
        },
      }),
      "index.ts": VENDORS.map((vendor) => `import "./${vendor}";`).join("\n"),
    },
    sandbox.env,
  );
  let programs = "";
  for (const vendor of VENDORS) {
    const { code, stdout } = await hostkit(sandbox.env, "discover", vendor);
    expect([code, stdout.match(/LEFT OUT.*/g)]).toEqual([0, null]);
    writeFileSync(join(engine.stack.project, `${vendor}.ts`), stdout);
    programs += stdout;
  }
  const secrets = [...programs.matchAll(/(\w+): config\.requireSecret\("(\w+)"\)[^]*?import: "([^"]+)"/g)].flatMap(
    ([, argument, key, id]) => {
      const { outputs } = owner.state.find((entry) => entry.id === id && argument in entry.outputs);
      return ["--secret", `${key}=${outputs[argument]}`];
    },
  );
  await engine.stack.must(["config", "set-all", ...secrets]);

  await engine.stack.must(["up", "--yes", "--skip-preview"], { env: { PULUMI_NODEJS_TRANSPILE_ONLY: "" } });
  expect(await engine.preview([], "--refresh")).toEqual([]);
  expect(writes()).toEqual(before);
  const adopted = (await engine.entries()).map(({ type, id }) => `${type} ${id}`);
  const missed = owner.state.filter(({ type, id }) => !adopted.includes(`${type} ${id}`)).map(({ type }) => type);
  expect([...new Set(missed)].sort()).toEqual(NOT_DISCOVERED);
  expect(adopted.length).toBeGreaterThanOrEqual(rows.length - NOT_DISCOVERED.length);
});
