// Uploads what the server lacks of a new release, unpacks it into a staging folder, and verifies every file.
import { FOLDER, type Manifest, within } from "../../../../provider/bundle/manifest";
import { refuse } from "../../../../provider/errors";
import { RemoteScan } from "../../server/scan";
import type { Attempt, Uploaded } from "../attempt";
import { releasePath, sharedPath, sharedPaths } from "../layout";
import type { Release } from "../ledger/format";
import { originOf } from "../ledger/origin";
import { commandsDigest } from "../ledger/release-id";
import { assemble } from "../release/assemble";
import type { Staging } from "../release/staging";
import { privateFiles } from "../spec";
import type { Target } from "../target";

/** Sees whether each shared path exists, and what it holds of the source's files. */
function scanOfShared({ site }: Target, manifest: Manifest, declared: string[]): RemoteScan {
  const paths = sharedPaths(declared);
  const sought = new Map([...paths.map((path) => [path, FOLDER] as const), ...within(manifest, paths)]);
  return new RemoteScan(sharedPath(site), sought, { others: false, hashes: true });
}

export async function upload(attempt: Attempt, staging: Staging): Promise<Uploaded> {
  const { target, spec, log, rollback, releaseId: id } = attempt;
  const commands = commandsDigest(spec.beforeSwitch, log.ledger);
  if (rollback?.commands && rollback.commands !== commands) {
    refuse(`The release ${id} is damaged, and was made with another beforeSwitch.\nDeploy its source again.`);
  }
  const { documentRoot, shared } = rollback ?? spec;
  const service = (rollback ?? spec).service && true;
  const present = (await target.files.list(releasePath(target.site))) ?? new Map();
  // A damaged release may still be the one that is served, so its repair gets a folder of its own.
  let folder = id;
  for (let copy = 2; present.has(folder); copy++) folder = `${id}-${copy}`;

  let sharedScan: RemoteScan | undefined;
  const { layers, manifest, before, newest, modes } = await assemble(attempt, staging, {
    links: true,
    alongside: (files) => (shared.length > 0 ? [(sharedScan = scanOfShared(target, files, shared))] : []),
  });
  const release: Release = {
    ...{ id, strategy: "releases", folder, documentRoot, shared: sharedPaths(shared), layers, newest, service },
    paths: rollback ? rollback.paths : spec.service?.paths,
    hasEnv: rollback ? rollback.hasEnv : Object.keys(spec.env).length > 0 || undefined,
    background: rollback?.background,
    ...originOf(attempt),
    keepsModes: modes && true,
    private: rollback ? rollback.private : privateFiles(spec),
    commands: rollback ? rollback.commands : commands,
    backups: log.ledger.releases.find((other) => other.id === id)?.backups,
  };
  return { release, staging, manifest, before, sharedScan };
}
