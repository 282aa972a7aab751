// A deployment with everything that runs on the server. It is frozen apart, since only Linux can confine its commands.
import { deployment, filesIn, site } from "../support/baota";
import { backend, counted, installMysqldump } from "../support/deploying";
import { succeeded } from "../support/program";
import { stepsOf } from "../support/steps";
import { startWorld } from "../support/world";
import { saveVendors } from "./vendors";

const programOf = (VERSION: string) => [
  site("site"),
  stepsOf("baota:Database")("db", { name: "shop", password: "sandbox-only" }),
  deployment("app", {
    source: backend,
    service: { command: "node server.js", env: { VERSION }, graceSeconds: 1 },
    healthCheck: { contains: "Shop" },
    shared: ["log"],
    files: { ".env": "KEY=1" },
    backupDatabases: ["shop"],
    beforeSwitch: [counted("before")],
    afterSwitch: [counted("after")],
  }),
];

/** Two releases, of which the second is live. */
export async function deployedBackend() {
  const { sandbox, engine, close } = await startWorld();
  try {
    installMysqldump(sandbox.baota);
    for (const version of ["one", "two"]) succeeded(await engine.up(programOf(version)));
    const vendors = await saveVendors(sandbox);
    return { source: filesIn(backend), program: programOf("two"), state: await engine.entries(), vendors };
  } finally {
    await close();
  }
}
