// A release's workers and schedules. One script brings the server in line with them, and the same one serves a repair.
import { HostkitError, refuse } from "../../../../provider/errors";
import { digest } from "../../../../provider/text/digest";
import { endOf } from "../../server/output";
import { script } from "../../server/script";
import { type ServerTask, throwawayJobName } from "../../server/tasks";
import { BadRelease } from "../errors";
import { asWebUser, phpBinOf, runJob, runScript } from "../jobs";
import { backgroundPath, environmentFileOf, releasePath } from "../layout";
import type { Background, Release } from "../ledger/format";
import type { Target } from "../target";
import { GRACE_SECONDS } from "./arguments";

/** A worker may end by design, as after its hundredth job. */
const CLEAN_EXITS = 2;

export type Runner = Pick<Release, "id" | "folder" | "background" | "hasEnv" | "service" | "lent">;

/** One process of a worker, or one schedule. Its `name` is that of its folder and its log on the server. */
export interface Unit {
  name: string;
  command: string;
  cron?: string;
  graceSeconds?: number;
  startSeconds?: number;
}

export function unitsOf({ workers, schedules }: Background = { workers: {}, schedules: {} }): Unit[] {
  return [
    ...Object.entries(workers).flatMap(([name, { count, ...worker }]) =>
      Array.from({ length: count }, (_, at) => ({ ...worker, name: `worker-${name}.${at + 1}` })),
    ),
    ...Object.entries(schedules).map(([name, schedule]) => ({ ...schedule, name: `schedule-${name}` })),
  ];
}

/** Such as `the worker mail`. */
export const describeUnit = (name: string): string => `the ${name.replace("-", " ").replace(/\.\d+$/, "")}`;

export const logOf = ({ site }: Pick<Target, "site">, name: string): string => backgroundPath(site, `logs/${name}.log`);

const cronFileOf = ({ site }: Target): string =>
  `/etc/cron.d/hostkit-${site.name.replace(/\W/g, "_").slice(0, 40)}-${digest(site.name, 8)}`;

/** A worker that is running holds its lock, so starting it again does nothing. */
function cronLinesOf(target: Target, units: Unit[]): string {
  const lines = units.flatMap(({ name, cron }) => {
    const start = `www bash ${backgroundPath(target.site, name)}/start.sh >>${logOf(target, name)} 2>&1`;
    return cron ? [`${cron} ${start}`] : [`@reboot ${start} &`, `*/5 * * * * ${start} &`];
  });
  return lines.length > 0 ? ["HOME=/", 'MAILTO=""', ...lines].join("\n") : "";
}

/** What a unit runs with. One whose fingerprint has changed is started anew. */
function fingerprintsOf(units: Unit[], release: Runner | undefined, phpBin: string): string[] {
  return units.map(({ command, graceSeconds }) =>
    digest([release?.folder, release?.lent?.digest, command, graceSeconds, phpBin], 12),
  );
}

function startScriptOf(target: Target, { name, cron, graceSeconds = 0 }: Unit, PHP_BIN: string): string {
  const common = { FOLDER: backgroundPath(target.site, name), OLDER_LOG: `${logOf(target, name)}.1`, PHP_BIN };
  if (cron) return script("background/run-schedule", common);
  return script("supervise", { ...common, GRACE_SECONDS: graceSeconds, CLEAN_EXITS, DEFAULTS: [] });
}

/** Stops the workers that are not the release's own, then starts those that it lacks, and waits until they have stayed up. */
export async function syncBackground(target: Target, release: Runner | undefined, first = ":"): Promise<void> {
  const { site } = target;
  const units = unitsOf(release?.background);
  const phpBin = units.length > 0 ? await phpBinOf(target) : "";
  const sync = script("background/sync", {
    FOLDER: backgroundPath(site),
    RELEASE_FOLDER: releasePath(site, release?.folder),
    NAMES: units.map(({ name }) => name),
    FINGERPRINTS: fingerprintsOf(units, release, phpBin),
    COMMANDS: units.map(({ command }) => command),
    START_SCRIPTS: units.map((unit) => startScriptOf(target, unit, phpBin)),
    GRACES: units.map(({ graceSeconds = 0 }) => String(graceSeconds)),
    START_SECONDS: units.map(({ startSeconds = 0 }) => String(startSeconds)),
  });
  const install = script("background/install", {
    FOLDER: backgroundPath(site),
    ENVIRONMENT_FILE: release ? environmentFileOf(site, release, "background") : "/dev/null",
    CRON_FILE: cronFileOf(target),
    CRON_LINES: cronLinesOf(target, units),
    SYNC_SCRIPT: sync,
  });
  await target.lock?.confirm();
  const { status, output } = await runJob(target, "workers", {
    name: throwawayJobName(),
    script: `${first}\n${install}`,
    what: "the old workers to finish their jobs, and the new ones to stay up",
    expectedMs: Math.max(0, ...units.map(({ startSeconds = 0 }) => startSeconds)) * 1100 + 300,
  });
  if (status !== 0)
    throw new HostkitError("refused", `The workers could not be set up.\n${endOf(output, 5) || "The job was killed."}`);
  const [, name, code, log = ""] = /^(worker-\S+) (\d+)\n(.*)/ms.exec(output) ?? [];
  if (!name) return;
  const shown = endOf(log, 30);
  throw new BadRelease(
    `After the switch, ${describeUnit(name)} did not stay up: it ended with exit code ${code}. ${shown ? `Its log ends:\n${shown}` : "Its log is empty."}`,
  );
}

/** For a deployment that is destroyed. A schedule's run is ended too. */
export async function removeBackground(target: Target): Promise<void> {
  await syncBackground(target, undefined);
  const stopping = script("background/stop-runs", { RELEASES: releasePath(target.site), GRACE_SECONDS });
  await runScript(target, "schedules", "the last runs to end", asWebUser(stopping));
}

const PROBLEMS: Record<string, string> = {
  missing: "is missing",
  outdated: "runs another release, command or PHP",
  dead: "is not running",
  crashing: "keeps ending with exit code",
  failed: "has failed with exit code",
  unwanted: "is left over",
};

/** A task that finds, for each unit by its name, what is wrong with it. The text is empty if nothing is. Without `phpBin`, none counts as outdated. */
export function checkingBackground(
  target: Target,
  release: Runner | undefined,
  phpBin: string | undefined,
  found: Map<string, string>,
): ServerTask {
  const units = unitsOf(release?.background);
  const check = script("background/check", {
    FOLDER: backgroundPath(target.site),
    NAMES: units.map(({ name }) => name),
    FINGERPRINTS: phpBin === undefined ? units.map(() => "any") : fingerprintsOf(units, release, phpBin),
  });
  const cron = { CRON_FILE: cronFileOf(target), CRON_LINES: cronLinesOf(target, units) };
  return {
    script: `${asWebUser(check)}\n${script("background/check-cron", cron)}`,
    read(output) {
      for (const [, name = "", kind = "", code = ""] of output.matchAll(/^(\S+) (\w*)( \d+)?$/gm))
        found.set(name, (PROBLEMS[kind] ?? "") + code);
    },
    byCalls: () => refuse("workers and schedules need commands, and this panel has stopped running them."),
  };
}

export function describeProblems(found: Map<string, string>): string | undefined {
  const lines = [...found].flatMap(([name, problem]) => (problem ? `${describeUnit(name)} ${problem}` : []));
  return [...new Set(lines)].join(", and ") || undefined;
}
