// Asks the site as a visitor would, which takes no call to the panel. Comparing every file is left to a refresh.
import type { Status } from "../../../../provider/declaration";
import { runTasks } from "../../server/tasks";
import { ledgerDrift } from "../checks/drift";
import { healthProblemOf, servingProblem } from "../checks/live-site";
import { backupPath } from "../layout";
import { type Ledger, type Release, servingInstance } from "../ledger/format";
import { readLedger } from "../ledger/reading";
import { checkingBackground, describeProblems } from "../processes/background";
import { isServicePath } from "../processes/path-rules";
import { markerOf } from "../processes/traffic";
import type { Target } from "../target";
import { type DeploymentSubject, targetFor } from "./subject";

async function backgroundOf(target: Target, ledger: Ledger, live: Release): Promise<Map<string, string>> {
  const found = new Map<string, string>();
  const checking = checkingBackground(target, live, undefined, found);
  if (ledger.hasBackground)
    await runTasks(target.shell, "the workers to be checked", [{ ...checking, expectedMs: 300 }]);
  return found;
}

export async function status(subject: DeploymentSubject): Promise<Status> {
  const target = targetFor(subject);
  const { site } = target;
  const ledger = await readLedger(target);
  const [live] = ledger?.releases ?? [];
  if (!ledger || !live) return { place: site.name, live: null, since: null, problems: ["nothing is deployed"] };

  const { healthCheck } = subject.run.prior;
  const instance = servingInstance(ledger);
  const isChecked = healthCheck !== undefined && isServicePath(live.paths, healthCheck.path);
  const [serving, health, ownPath, background] = await Promise.all([
    site.running ? servingProblem(target, instance ? markerOf(instance) : live.folder) : "the site is stopped",
    healthProblemOf(target, healthCheck ?? "/"),
    live.paths && !isChecked ? healthProblemOf(target, live.paths[0] ?? "/") : undefined,
    backgroundOf(target, ledger, live),
  ]);
  const ofService = live.paths && !isChecked ? ownPath : health;
  const hint = site.running ? " A deployment may be under way. If one was cut short, `pulumi up` finishes it." : "";
  const problems = [ledgerDrift(ledger), serving && serving + hint, health, ownPath, describeProblems(background)];
  return {
    place: site.name,
    live: live.id,
    since: ledger.liveSince ?? null,
    problems: [...new Set(problems.filter((problem) => problem !== undefined))],
    held: ledger.hold !== undefined,
    releases: ledger.releases.map(({ id, createdAt, commit, backups = [] }) => ({
      ...{ id, live: id === live.id, created: createdAt ?? null, commit: commit ?? null },
      dumps: backups.map((name) => backupPath(site, name)),
    })),
    processes: [
      ...(live.service ? [{ name: "service", problem: ofService ?? null }] : []),
      ...[...background].map(([name, problem]) => ({ name: name.replace("-", " "), problem: problem || null })),
    ],
  };
}
