import { startSandbox } from "../../sandbox";
import { tables } from "../rows";
import { runLifecycle } from "../support/lifecycle";
import { RealEngine } from "../support/real-engine";

test.each(tables.map((table) => [table.simulator, table] as const))(
  "%s: the lifecycle of every row",
  async (_name, table) => {
    const sandbox = await startSandbox({ asyncMs: 50 });
    const engine = await RealEngine.start(sandbox.env);
    try {
      await runLifecycle(engine, table, sandbox.env, sandbox);
    } finally {
      engine.dispose();
      await sandbox.close();
    }
  },
);
