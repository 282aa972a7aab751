// The same build and arguments give the same id, which is how a kept release is recognised. Ids are stored, so this is permanent.
import type { Content } from "../../../../provider/bundle/manifest";
import { digest } from "../../../../provider/text/digest";
import { INITIAL, sharedPaths } from "../layout";
import type { DeploySpec } from "../spec";
import type { Ledger, Release } from "./format";

const sorted = (record: Record<string, string>): unknown[] =>
  Object.entries(record).sort(([a], [b]) => (a < b ? -1 : 1));

export function buildId(spec: Omit<DeploySpec, "source">, content: Content, ledger: Ledger): string {
  const { strategy, documentRoot, shared, generated, beforeSwitch, service, env } = spec;
  const secrets = sorted(generated).length > 0 ? [ledger.salt, sorted(generated)] : [];
  const more = [
    commandsDigest(beforeSwitch, ledger),
    service && [ledger.salt, service.command, sorted(service.env)],
    service?.paths,
    sorted(env).length > 0 && ["env", ledger.salt, sorted(env)],
  ];
  const id = digest([content.hash, strategy, documentRoot, sharedPaths(shared), secrets, ...more.filter(Boolean)], 12);
  // A release from before modes were kept is not deployed again for them.
  const isOlder = ledger.releases.some((release) => release.id === id && !release.keepsModes);
  return content.modes && !isOlder ? digest([id, content.modes], 12) : id;
}

export function releaseIdOf({ source, ...spec }: DeploySpec, ledger: Ledger): string {
  return source.kind === "rollback" ? source.id : buildId(spec, source.bundle.content, ledger);
}

export function commandsDigest(commands: string[], { salt }: Ledger): string | undefined {
  return commands.length > 0 ? digest([salt, commands], 12) : undefined;
}

/** It is empty if there are no settings. */
export function settingsDigest({ generated, env, service }: DeploySpec, { salt }: Ledger): string {
  const settings = [generated, env, service?.env ?? {}].map(sorted);
  return settings.flat().length > 0 ? digest([salt, settings], 12) : "";
}

/** The digest of today's settings, if a rollback is to have them and the release's own may be others. */
export function settingsToLend(spec: DeploySpec, ledger: Ledger, release: Release): string | undefined {
  if (spec.source.kind !== "rollback" || spec.source.settings !== "current" || release.id === INITIAL) return undefined;
  const today = settingsDigest(spec, ledger);
  return today === (release.settings ?? "") ? undefined : today || "none";
}
