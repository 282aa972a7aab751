// For the arguments that cannot do without commands on the server.
import { HostkitError, refuse } from "../../../provider/errors";
import { operations } from "../../../provider/http/operation";
import { time } from "../../../provider/http/time";
import { endOf } from "../server/output";
import { script } from "../server/script";
import type { Job, JobResult } from "../server/shell";
import { throwawayJobName } from "../server/tasks";
import { readPhp } from "../sites/php";
import type { Target } from "./target";

export async function runJob({ shell }: Target, argument: string, job: Job): Promise<JobResult> {
  return (
    (await shell.run(job)) ??
    refuse(
      `${argument} needs commands, and this panel does not run them: it refuses or drops files/ExecShell.\n` +
        `Allow that in the panel's security plug-ins, or remove ${argument}.`,
    )
  );
}

/** For a script of ours that has no reason to fail. Returns what it printed. */
export async function runScript(target: Target, argument: string, what: string, text: string): Promise<string> {
  const { status, output } = await runJob(target, argument, { name: throwawayJobName(), script: text, what });
  if (status === 0) return output;
  throw new HostkitError(
    "refused",
    `The server failed while we waited for ${what}.\n${endOf(output, 5) || "The job was killed."}`,
  );
}

export const asWebUser = (text: string): string => script("as-web-user", { WEB_USER_SCRIPT: text });

/** A job ends within the operation's own time, so that it is not still running when we give up waiting. */
export function secondsAllowed(wanted = Infinity): number {
  const left = ((operations.getStore()?.deadline ?? Infinity) - time.now()) / 1000;
  return Math.max(1, Math.floor(Math.min(wanted, left - 10, 86_400)));
}

/** The folder of the site's PHP for `lib/user-environment.sh`. It is empty for a static site. */
export async function phpBinOf({ api, site }: Target): Promise<string> {
  const php = await readPhp(api, site.name);
  return /^\d\.\d$/.test(php) ? `/www/server/php/${php.replace(".", "")}/bin` : "";
}
