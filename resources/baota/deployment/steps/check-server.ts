// Tries what only a command can tell, and finds the databases, before anything is uploaded or switched.
import { refuse } from "../../../../provider/errors";
import { endOf } from "../../server/output";
import { script } from "../../server/script";
import { throwawayJobName } from "../../server/tasks";
import type { Attempt } from "../attempt";
import { runJob } from "../jobs";
import { type Login, loginsOf } from "../release/database-dumps";
import type { Target } from "../target";

async function requireCommands(target: Target, argument: string): Promise<void> {
  const trial = script("as-web-user", { WEB_USER_SCRIPT: "env true" });
  const job = { name: throwawayJobName(), script: trial, what: "the panel to run a command" };
  const { status, output } = await runJob(target, argument, job);
  if (status === 0 || argument === "backupDatabases") return;
  refuse(
    `${argument} runs as www, and the server stops that user's commands. Nothing was deployed.\n${endOf(output, 3)}\n` +
      "Look for www in the panel's security plug-ins.",
  );
}

/** Returns the logins of the databases that are to be dumped. */
export async function checkServer({ target, spec, rollback }: Attempt): Promise<Login[]> {
  const lists = ["beforeSwitch", "afterSwitch", "backupDatabases"] as const;
  const argument = (rollback ?? spec).service ? "service" : lists.find((name) => spec[name].length > 0);
  if (argument) await requireCommands(target, argument);
  return loginsOf(target, rollback ? [] : spec.backupDatabases);
}
