// Tries what only a command can tell, and finds the databases, before anything is uploaded or switched.
import { refuse } from "../../../../provider/errors";
import { endOf } from "../../server/output";
import { script } from "../../server/script";
import { throwawayJobName } from "../../server/tasks";
import type { Attempt } from "../attempt";
import { runJob } from "../jobs";
import { type Login, loginsOf } from "../release/database-dumps";
import { backgroundFor } from "../spec";
import type { Target } from "../target";

const CRON_IS_LOCKED = 3;

async function requireCommands(target: Target, argument: string, needsCron: boolean): Promise<void> {
  const job = {
    name: throwawayJobName(),
    script: script("try-commands", { NEEDS_CRON: needsCron }),
    what: "the panel to run a command",
  };
  const { status, output } = await runJob(target, argument, job);
  if (status === 0 || argument === "backupDatabases") return;
  const [obstacle, remedy] =
    status === CRON_IS_LOCKED
      ? [
          "workers and schedules need a file in /etc/cron.d, which cannot be written",
          "Lift system hardening's lock on cron",
        ]
      : [
          `${argument} runs as www, and the server stops that user's commands`,
          "Look for www in the panel's security plug-ins",
        ];
  refuse([`${obstacle}. Nothing was deployed.`, endOf(output, 3), `${remedy}.`].filter(Boolean).join("\n"));
}

/** Returns the logins of the databases that are to be dumped. */
export async function checkServer({ target, spec, rollback }: Attempt): Promise<Login[]> {
  const background = backgroundFor(spec, rollback);
  const { beforeSwitch, afterSwitch, env, backupDatabases } = spec;
  const users = {
    service: (rollback ?? spec).service && [true],
    ...background,
    beforeSwitch,
    afterSwitch,
    env,
    backupDatabases,
  };
  const [argument] = Object.entries(users).find(([, value]) => Object.keys(value ?? {}).length > 0) ?? [];
  if (argument) await requireCommands(target, argument, background !== undefined);
  return loginsOf(target, rollback ? [] : spec.backupDatabases);
}
