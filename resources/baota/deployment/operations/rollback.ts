// Both commands run the steps of `up`, with a kept release as the source.
import type { Terminal } from "../../../../provider/declaration";
import { refuse } from "../../../../provider/errors";
import { suggest } from "../../../../provider/text/suggest";
import type { Ledger, Release } from "../ledger/format";
import { buildId } from "../ledger/release-id";
import { deploy } from "../pipeline";
import { rollbackOf, specOf } from "../spec";
import { type DeploymentSubject, requireLive, targetFor } from "./subject";

/** The ledger has them in the order in which they were last live, which tells their age only where they have no time. */
function releasesAfter({ releases }: Ledger, old: Release): Release[] {
  const isLater = ({ createdAt = "" }: Release, at: number): boolean =>
    createdAt || old.createdAt ? createdAt > (old.createdAt ?? "") : at < releases.indexOf(old);
  return releases
    .filter(isLater)
    .reverse()
    .sort((a, b) => (a.createdAt ?? "").localeCompare(b.createdAt ?? ""));
}

function migrationsSince(ledger: Ledger, old: Release, databases: string[]): string {
  const migrated = releasesAfter(ledger, old).filter(({ commands }) => commands);
  const [first] = migrated;
  if (!first) return "";
  const facts = `\nbeforeSwitch has run since, in ${migrated.map(({ id }) => id).join(", ")}, and no migration is undone.`;
  if (!first.backups?.length) return `${facts} There is no dump from before ${first.id}.`;
  const database = databases.join(", ") || "the database";
  return `${facts} To put ${database} back as it was before, and lose what was written since:\n  pulumi-hostkit restore DATABASE --before ${first.id}`;
}

export async function rollback(
  subject: DeploymentSubject,
  { release: named, oldSettings }: { release: string | undefined; oldSettings: boolean },
  terminal: Terminal,
): Promise<void> {
  const target = targetFor(subject);
  const { ledger, live } = await requireLive(target);
  const spec = specOf(subject.run.prior);
  const kept = ledger.releases.filter(({ strategy }) => strategy === spec.strategy);
  const left = [...new Set([...(ledger.hold?.left ?? []), live.id])];
  // A second rollback goes further back, and not to the release that the first has left.
  const old = kept.find(({ id }) => (named === undefined ? !left.includes(id) : id === named));
  if (!old && named === undefined) refuse(`${target.site.name} has no earlier release to go back to.`);
  if (!old)
    refuse(
      `${named} is not a kept release. ${suggest(
        named ?? "",
        kept.map(({ id }) => id),
      )}`,
    );

  const settings = oldSettings ? "release" : "current";
  const whose = oldSettings ? "its own" : "today's";
  const migrations = migrationsSince(ledger, old, spec.backupDatabases);
  await terminal.confirm(
    `take ${target.site.name} from the release ${live.id} back to ${old.id}, with ${whose} files and environment.${migrations}`,
  );
  // After an `up` that failed late, state still has the content from before the live release.
  const against = [...new Set([...(ledger.hold?.against ?? []), spec.declares, live.content])].filter(
    (one) => one !== undefined,
  );
  const hold = { release: old.id, settings, against, left: left.filter((id) => id !== old.id) } as const;
  await deploy(target, { ...spec, declares: undefined, hold, source: { kind: "rollback", id: old.id, settings } });
  target.run.progress(
    `${target.site.name} serves ${old.id}, and is held there until the program has new content, or until \`pulumi-hostkit resume\`.`,
  );
}

export async function resume(subject: DeploymentSubject, terminal: Terminal): Promise<void> {
  const target = targetFor(subject);
  const { site, run } = target;
  const { ledger, live } = await requireLive(target);
  if (!ledger.hold) return run.progress(`${site.name} is not held, so nothing was changed.`);
  const { prior } = subject.run;
  const spec = { ...specOf(prior), declares: undefined };
  const id = prior.content && buildId(spec, prior.content, ledger);
  const declared = rollbackOf(prior) ?? { kind: "rollback", id: id ?? "", isDeclared: true };
  const isKept = ledger.releases.some((release) => release.id === declared.id);
  await terminal.confirm(
    `end the hold on ${site.name}${isKept ? `, and take it from the release ${live.id} to ${declared.id}` : ""}.`,
  );
  await deploy(target, {
    ...spec,
    source: isKept ? declared : { kind: "rollback", id: live.id, settings: ledger.hold.settings },
  });
  run.progress(
    isKept
      ? `${site.name} serves ${declared.id}, as the program says.`
      : "The hold has ended. The server does not have the release that the program asks for, so run `pulumi up --refresh`.",
  );
}
