// The user's own commands. Each is a job whose name the ledger keeps, so a second run reads its result and does not repeat it.
import { ancestorsOf, isWithin, type Manifest, topmost, without } from "../../../../provider/bundle/manifest";
import { HostkitError } from "../../../../provider/errors";
import { time } from "../../../../provider/http/time";
import { digest } from "../../../../provider/text/digest";
import { plainLine } from "../../../../provider/text/html";
import { endOf, masked } from "../../server/output";
import { RemoteScan } from "../../server/scan";
import { script } from "../../server/script";
import type { ServerTask } from "../../server/tasks";
import { BadRelease } from "../errors";
import { phpBinOf, runJob, secondsAllowed } from "../jobs";
import { commandLogPath, environmentFileOf, releasePath } from "../layout";
import type { Release } from "../ledger/format";
import type { ReleaseLog } from "../ledger/release-log";
import type { DeploySpec } from "../spec";
import type { Target } from "../target";
import { additions, deviations, suspectsIn } from "./verify";

const TIMED_OUT = 124;
const MOST_MADE = 1000;
/**
 * A part that fails in the middle of a pipe stops a command, so that `migrate | tee log` cannot hide a failure. But not
 * in a command that tests for failures itself, cuts a pipe short, or pipes from grep, which fails when it finds nothing.
 */
const EXPECTS_FAILURES = /\|\||(^|[\s;&(])(if|while|until|!)\s|\|\s*(head\b|grep\s+-\w*[qm])|grep\b[^|\n]*\|/;

export interface CommandJobs {
  jobPrefix: string;
  /** Whether an earlier run has begun them. */
  resumed: boolean;
}

export async function runCommands(
  target: Target,
  spec: DeploySpec,
  argument: "beforeSwitch" | "afterSwitch",
  release: Release,
  { jobPrefix, resumed }: CommandJobs,
): Promise<void> {
  const { run, shell, files, site } = target;
  const commands = spec[argument];
  const phpBin = commands.length > 0 ? await phpBinOf(target) : "";
  for (const [at, command] of commands.entries()) {
    const name = `${jobPrefix}-${argument}-${digest([jobPrefix, at, command])}`;
    const label = `${argument}[${at}] (${plainLine(masked(command), 80)})`;
    const seconds = secondsAllowed(spec.commandTimeoutSeconds);
    const begun = resumed && (await shell.hasStarted(name));
    await target.lock?.confirm();
    run.progress(begun ? `${label} was started by an earlier run, so only its result is read` : `running ${label}`);
    const inputs = {
      USER_COMMAND: command,
      RUNNER: script("user-command", {
        RELEASE_FOLDER: releasePath(site, release.folder),
        CHECKS_PIPES: !EXPECTS_FAILURES.test(command),
      }),
      ENVIRONMENT_FILE: environmentFileOf(site, release),
      RELEASE_LOG: commandLogPath(site, release.id),
      LABEL: label,
      PHP_BIN: phpBin,
      TIME_LIMIT: seconds,
    };
    const { status, output } = await runJob(target, argument, {
      name,
      script: script("run-command", inputs),
      what: label,
    });
    if (status === "lost") {
      throw new HostkitError(
        "refused",
        `${label} was killed before it could tell how it ended, as by a reboot, so it may have done all, part or none of its work.\n` +
          `It is not run again by itself. Look at its output in ${shell.folderOf(name)}/log, and at what it changes.\n` +
          `To run it again, delete that folder in the panel. To go on without it, take it out of ${argument}.`,
      );
    }
    const shown = endOf(output, status === 0 ? 10 : 30);
    if (status === 0) {
      if (shown) run.progress(`${label} said:\n${shown}`);
      continue;
    }
    // The failed job is removed, so that the next run tries the command again.
    await files.remove(shell.folderOf(name), "folder");
    const how =
      status === TIMED_OUT
        ? `was stopped after ${seconds} s. commandTimeoutSeconds allows more`
        : `failed with exit code ${status}`;
    throw new BadRelease(`${label} ${how}${shown ? `. Its output ends:\n${shown}` : ", and printed nothing."}`);
  }
}

export async function awaitEarlierCommands({ shell }: Target, attempt: string): Promise<void> {
  await shell.run({
    name: `${attempt}-wait-${time.now()}`,
    script: script("wait-for-commands"),
    what: "a command of an earlier run to end",
  });
}

/** Whatever changes in the release from now on is the application's doing. */
export function notingBuiltAt(log: ReleaseLog, release: Release): ServerTask {
  return {
    script: script("print-time"),
    read: (seconds) => log.noteBuiltAt(release, Number(seconds)),
    byCalls: async () => undefined,
  };
}

export function scanOfRelease({ site }: Target, release: Release, manifest: Manifest = new Map()): RemoteScan {
  return new RemoteScan(
    releasePath(site, release.folder),
    without(manifest, [...release.shared, ...(release.lent?.paths ?? [])]),
  );
}

/** The paths in which a release that was verified differs from its source, once its commands have run. */
export async function madeByCommands(target: Target, release: Release, scan: RemoteScan): Promise<string[]> {
  const { missing, changed } = await deviations(target, scan, suspectsIn(scan, release));
  const added = additions(target, release, scan.tree, scan.manifest).map(([path]) => path);
  const opened = (release.private ?? []).filter((path) => scan.tree.get(path)?.mode !== "600");
  let made = topmost([...missing, ...changed, ...added, ...opened]);
  // The ledger has to stay small, so a long list is cut down to the folders that hold its deepest paths.
  for (let depth = 20; made.length > MOST_MADE && depth > 0; depth--) {
    const lifted = made.map((path) => ancestorsOf(path).at(-depth) ?? path);
    made = topmost(lifted.map((path, at) => (isWithin(release.documentRoot, path) ? (made[at] ?? path) : path)));
  }
  return made;
}
