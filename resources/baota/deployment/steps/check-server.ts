// Finds out whether the server has what the release needs, before anything is uploaded or switched.
import { refuse } from "../../../../provider/errors";
import { script } from "../../server/script";
import { throwawayJobName } from "../../server/tasks";
import type { Attempt } from "../attempt";
import { NGINX } from "../checks/vhost";
import { runJob } from "../jobs";
import { requireRoomForProxy } from "../processes/traffic";
import { type Login, loginsOf } from "../release/database-dumps";
import type { DeploySpec } from "../spec";
import type { Target } from "../target";

async function requireCommands(target: Target, spec: DeploySpec, isService: boolean): Promise<void> {
  const lists = ["beforeSwitch", "afterSwitch", "backupDatabases"] as const;
  const argument = isService ? "service" : lists.find((name) => spec[name].length > 0);
  if (!argument) return;
  const job = { name: throwawayJobName(), script: script("has-nginx", { NGINX }), what: "the panel to run a command" };
  const { status } = await runJob(target, argument, job);
  if (isService && status === 1)
    refuse("service needs nginx, and this panel has another web server. Nothing was deployed.");
}

/** Returns the logins of the databases that are to be dumped. */
export async function checkServer({ target, spec, rollback }: Attempt): Promise<Login[]> {
  const isService = (rollback ?? spec).service !== undefined;
  await requireCommands(target, spec, isService);
  if (isService) await requireRoomForProxy(target);
  return loginsOf(target, rollback ? [] : spec.backupDatabases);
}
