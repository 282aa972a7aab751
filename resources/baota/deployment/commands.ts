// The user's own commands. Each is a job whose name the ledger keeps, so a second run reads its result and does not repeat it.
import { ancestorsOf, isWithin, topmost } from "../../../provider/bundle/manifest";
import { HostkitError, refuse } from "../../../provider/errors";
import { operations } from "../../../provider/http/operation";
import { time } from "../../../provider/http/time";
import { digest } from "../../../provider/text/digest";
import { plainLine } from "../../../provider/text/html";
import type { Look } from "../shell/look";
import { endOf, masked } from "../shell/output";
import { printing, quote } from "../shell/quote";
import type { Ending, Job } from "../shell/shell";
import { scratchName } from "../shell/steps";
import { readPhp } from "../sites/php";
import { BadRelease } from "./bad-release";
import { releasePath, settingsPath } from "./layout";
import type { Release } from "./ledger";
import type { Order, Target } from "./target";
import { NGINX } from "./vhost";
import { additions, deviations, suspectsIn } from "./verify";

const SYSTEM_PATH = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";
const TIMED_OUT = 124;
const MOST_MADE = 1000;
/** A command that outlives its run still holds this, so the site's next one waits for it. */
const TAKE_TURNS = "exec 8>../commands.lock; flock 8";

export async function runJob({ shell }: Target, argument: string, job: Job): Promise<Ending> {
  return (
    (await shell.run(job)) ??
    refuse(
      `${argument} needs commands, and this panel does not run them: it refuses or drops files/ExecShell.\n` +
        `Allow that in the panel's security plug-ins, or remove ${argument}.`,
    )
  );
}

/** Finds out before anything is uploaded or switched. */
export async function requireCommands(target: Target, order: Order, isService: boolean): Promise<void> {
  const lists = ["beforeSwitch", "afterSwitch", "backupDatabases"] as const;
  const argument = isService ? "service" : lists.find((name) => order[name].length > 0);
  if (!argument) return;
  const job = { name: scratchName(), script: `[ -x ${NGINX} ]`, what: "the panel to run a command" };
  const { status } = await runJob(target, argument, job);
  if (isService && status === 1)
    refuse("service needs nginx, and this panel has another web server. Nothing was deployed.");
}

/** Never past the operation's own time, so that what we give up waiting for is not still running. */
export function secondsAllowed(wanted = Infinity): number {
  const left = ((operations.getStore()?.deadline ?? Infinity) - time.now()) / 1000;
  return Math.max(1, Math.floor(Math.min(wanted, left - 10, 86_400)));
}

/** Shell text for the PATH of the site's user: its own PHP first, and last the newest Node of the panel's manager. */
export async function pathOf({ api, site }: Target): Promise<string> {
  const php = await readPhp(api, site.name);
  const first = /^\d\.\d$/.test(php) ? `/www/server/php/${php.replace(".", "")}/bin:` : "";
  return `"${first}${SYSTEM_PATH}$(ls -d /www/server/nodejs/v*/bin 2>/dev/null | sort -V | tail -n 1 | sed 's/^/:/')"`;
}

/** The command comes on stdin, since anyone on the server can read a process's arguments. */
function scriptOf({ site }: Target, release: Release, command: string, path: string, seconds: number): string {
  const environment = release.service ? `cat ${quote(`${settingsPath(site, release.id)}.env`)}` : ":";
  const folder = releasePath(site, release.folder);
  const inner = 'hostkit_command=$(cat); exec </dev/null; cd "$0" || exit; set -eo pipefail; eval "$hostkit_command"';
  return `${TAKE_TURNS}
home=$(mktemp -d) && chown www:www "$home" || exit
(umask 077; { ${environment} && ${printing(command)}; } >command) || exit
began=$SECONDS
timeout -k 10 ${seconds} runuser -u www -- env -i HOME="$home" USER=www LOGNAME=www LANG=C.UTF-8 PATH=${path} \\
  bash -c ${quote(inner)} ${quote(folder)} <command >log 2>&1 8>&-
status=$?
[ $status = 0 ] || [ $((SECONDS - began)) -lt ${seconds} ] || status=${TIMED_OUT}
rm -rf "$home" command
if [ "$(wc -c <log)" -gt 60000 ]; then tail -c 60000 log | tail -n +2; else cat log; fi
exit $status`;
}

/** `resumed` says that an earlier run has begun this attempt. */
export async function runCommands(
  target: Target,
  order: Order,
  argument: "beforeSwitch" | "afterSwitch",
  release: Release,
  { attempt, resumed }: { attempt: string; resumed: boolean },
): Promise<void> {
  const { run, shell, files } = target;
  const commands = order[argument];
  const path = commands.length > 0 ? await pathOf(target) : "";
  for (const [at, command] of commands.entries()) {
    const name = `${attempt}-${argument}-${digest([attempt, at, command])}`;
    const label = `${argument}[${at}] (${plainLine(masked(command), 80)})`;
    const seconds = secondsAllowed(order.commandTimeoutSeconds);
    const begun = resumed && (await shell.hasStarted(name));
    await target.lock?.confirm();
    run.progress(begun ? `${label} was started by an earlier run, so only its result is read` : `running ${label}`);
    const script = scriptOf(target, release, command, path, seconds);
    const { status, output } = await runJob(target, argument, { name, script, what: label });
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
    // A failure that has been told is not told again: the next run tries anew.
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
    script: TAKE_TURNS,
    what: "a command of an earlier run to end",
  });
}

/** All in which a release that was verified differs from its source, once its commands have run. */
export async function madeByCommands(target: Target, release: Release, look: Look): Promise<string[]> {
  const { missing, changed } = await deviations(target, look, suspectsIn(look, release));
  const added = additions(target, release, look.tree, look.manifest).map(([path]) => path);
  const opened = (release.private ?? []).filter((path) => look.tree.get(path)?.mode !== "600");
  let made = topmost([...missing, ...changed, ...added, ...opened]);
  // The ledger has to stay small, so a long list is cut down to the folders that hold its deepest paths.
  for (let depth = 20; made.length > MOST_MADE && depth > 0; depth--) {
    const lifted = made.map((path) => ancestorsOf(path).at(-depth) ?? path);
    made = topmost(lifted.map((path, at) => (isWithin(release.documentRoot, path) ? (made[at] ?? path) : path)));
  }
  return made;
}
