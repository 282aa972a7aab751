import { commitOf } from "../../../../provider/bundle/git-commit";
import { time } from "../../../../provider/http/time";
import type { Attempt } from "../attempt";
import type { Release } from "./format";
import { settingsDigest } from "./release-id";

/** Where a release comes from. One that is built again keeps that. */
export function originOf({
  spec,
  log,
  releaseId,
}: Attempt): Pick<Release, "createdAt" | "commit" | "content" | "settings"> {
  const { source } = spec;
  const { createdAt, commit, content, settings } = log.ledger.releases.find(({ id }) => id === releaseId) ?? {};
  if (source.kind === "rollback") return { createdAt, commit, content, settings };
  return {
    createdAt: createdAt ?? new Date(time.now()).toISOString(),
    commit: commit ?? commitOf(source.bundle.location),
    content: source.bundle.content.hash,
    settings: settingsDigest(spec, log.ledger) || undefined,
  };
}
