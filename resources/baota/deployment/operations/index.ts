// What the command line does with a deployment in the days after `up`.
import type { Commands } from "../../../../provider/declaration";
import { backup, restore } from "../../backups/shared-data";
import { logs } from "./logs";
import { resume, rollback } from "./rollback";
import { run } from "./run";
import { status } from "./status";
import type { DeploymentSubject } from "./subject";

export const commands: Commands<DeploymentSubject> = { status, logs, run, rollback, resume, backup, restore };
