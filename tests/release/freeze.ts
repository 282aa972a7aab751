// `npm run freeze` keeps what this version stores and exports, for later versions to be tested against.
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { version } from "../../package.json";
import { startSandbox } from "../../sandbox";
import { tables } from "../resources/rows";
import { deployment, hostSite } from "../support/baota";
import { ref, secret, succeeded } from "../support/program";
import { checkout, RealEngine } from "../support/real-engine";
import { expectedAt, prerequisites, STAGES, subject, subjectName } from "../support/row";
import { StandInEngine } from "../support/stand-in-engine";
import { deployedBackend } from "./backend";
import { commandFlags } from "./commands";
import { publicTypes } from "./public-types";
import { fixturePath, writeFixture } from "./store";
import { saveVendors } from "./vendors";

const rows = tables.flatMap((table) => table.rows);
const programOf = (chosen, stage) => [...prerequisites(chosen), ...chosen.map((row) => subject(row, stage))];

/** A site of each strategy that has been deployed before, so that there are layers and a release to go back to. */
function sitesWithHistory(build: string) {
  const source = join(checkout, "tests", "fixtures", "sites", build);
  return ["releases", "inPlace"].flatMap((strategy) => {
    const name = strategy.toLowerCase();
    const args = { site: ref(name, "name"), source, strategy, shared: ["uploads"], files: { ".env": secret("KEY=1") } };
    return [hostSite(name), deployment(`${name}-deployment`, args)];
  });
}

async function freeze() {
  if (existsSync(fixturePath(version))) throw new Error(`${version} is frozen already. Raise the version first.`);
  const backend = await deployedBackend();
  const sandbox = await startSandbox({ asyncMs: 50 });
  sandbox.panelica.requestsPerMinute = Infinity;
  // The frozen stack must preview as unchanged in any later year.
  sandbox.baota.state.acme.validDays = 36_500;
  const engine = await RealEngine.start(sandbox.env);
  try {
    // Uses up the first ids, which a new sandbox will hand out again.
    const rehearsal = new StandInEngine(sandbox.env);
    const repeatable = rows.filter(({ type, irreversible }) => !irreversible && !type.startsWith("baota"));
    for (const stage of STAGES) succeeded(await rehearsal.up(programOf(repeatable, stage)));
    succeeded(await rehearsal.destroy());

    const stages = STAGES.map((stage) => ({
      program: [...programOf(rows, stage), ...sitesWithHistory(stage === "create" ? "two" : "one")],
      holds: Object.fromEntries(rows.map((row) => [subjectName(row), expectedAt(row, stage)])),
    }));
    succeeded(await engine.up(sitesWithHistory("one")));
    sandbox.baota.writeFile("/www/wwwroot/releases.example.com/shared/uploads/kept.txt", "A visitor's upload");
    succeeded(await engine.up(stages[0].program));
    sandbox.lunanode.finish();

    // Pulumi notes where each resource was declared, by paths of this machine.
    const withoutPositions = (key, value) => (["sourcePosition", "stackTrace"].includes(key) ? undefined : value);
    writeFixture(version, "stack", JSON.parse(await engine.exported("--show-secrets"), withoutPositions));
    writeFixture(version, "stages", stages);
    writeFixture(version, "vendors", await saveVendors(sandbox));
    writeFixture(version, "backend", backend);
    writeFixture(version, "flags", commandFlags());
    writeFileSync(fixturePath(version, "public-types.ts"), publicTypes());
  } finally {
    engine.dispose();
    await sandbox.close();
  }
}

freeze().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
