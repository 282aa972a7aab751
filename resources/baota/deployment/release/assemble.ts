// Unpacks the archives of a release into a staging folder, and verifies what comes out.
import { z } from "zod";
import { linksIn } from "../../../../provider/bundle/links";
import { type Manifest, topmost, without } from "../../../../provider/bundle/manifest";
import { textOrEmpty } from "../../../../provider/clients/replies";
import { refuse } from "../../../../provider/errors";
import { time } from "../../../../provider/http/time";
import { RemoteScan } from "../../server/scan";
import { script } from "../../server/script";
import { runTasks, type ServerTask } from "../../server/tasks";
import type { Attempt } from "../attempt";
import { IncompleteFilesError } from "../errors";
import type { Layer } from "../ledger/format";
import type { Target } from "../target";
import { alteredArchives, archivePath, manifestOf, type OpenLayer, openPresentLayers } from "./layers";
import { endMarker, WRAPPER } from "./packing";
import { ship } from "./ship";
import type { Staging } from "./staging";
import { newestIn, shortfalls } from "./verify";

/** The panel lists only its oldest unfinished tasks, and may take a moment to list a new one. */
const LISTED_TASKS = 10;
const TASK_APPEARS_WITHIN_MS = 15_000;

export interface Staged {
  layers: Layer[];
  manifest: Manifest;
  /** The manifest of the release that it was built on. */
  before: Manifest;
  newest: number;
}

export interface Finish {
  /** Whether links are made in the staging folder. The copy of an in-place deployment would follow them. */
  links: boolean;
  /** Whether its files must be executable, which on aaPanel they are not. */
  executable: boolean;
  /** More work for the same job. */
  alongside?(manifest: Manifest): ServerTask[];
}

/** Builds a release from its kept archives, else from the live one's plus what changed, else from a full upload. */
export async function assemble(
  { target, log, spec, releaseId: id }: Attempt,
  staging: Staging,
  finish: Finish,
): Promise<Staged> {
  const { source } = spec;
  const present = (await target.files.list(archivePath(target))) ?? new Map();
  const from = (layers: OpenLayer[], base: OpenLayer[]): Promise<Staged> =>
    unpackAndVerify(target, staging, layers, base, finish);
  const startOver = async (error: unknown): Promise<undefined> => {
    if (!(error instanceof IncompleteFilesError) || source.kind === "rollback") throw error;
    target.run.progress("building on what the server has failed, so everything is uploaded");
    await target.files.remove(staging.folder, "folder");
    return undefined;
  };
  const own = log.ledger.releases.find((release) => release.id === id)?.layers ?? [];
  const kept = await openPresentLayers(target, own, present);
  const rebuilt = kept && (await from(kept, kept).catch(startOver));
  if (rebuilt) return rebuilt;
  if (source.kind === "rollback")
    refuse(`The release ${id} is damaged, and its archives are gone.\nDeploy its source again.`);

  const latest = kept ? undefined : log.ledger.releases.find((release) => release.layers.length > 0);
  const base = (await openPresentLayers(target, latest?.layers ?? [], present)) ?? [];
  const shipOnto = (beneath: OpenLayer[]): Promise<OpenLayer[]> =>
    ship(target, log.ledger, id, source, beneath, [...present.keys()]);
  const layers = await shipOnto(base);
  if (layers.length === 1) return from(layers, base);
  return (await from(layers, base).catch(startOver)) ?? from(await shipOnto([]), base);
}

async function unpackAndVerify(
  target: Target,
  staging: Staging,
  layers: OpenLayer[],
  base: OpenLayer[],
  finish: Finish,
): Promise<Staged> {
  const { root } = staging;
  staging.used = true;
  for (const { name } of layers) await unpack(target, staging, name);
  const manifest = manifestOf(layers);
  const links = linksIn(manifest);
  const linkPaths = links.map(([path]) => path);
  const scan = new RemoteScan(root, finish.links ? manifest : without(manifest, linkPaths));
  await runTasks(target.shell, "the release to be checked", [
    staging.discarding(topmost(layers.at(-1)?.index.removed ?? []).map((path) => `${root}/${path}`)),
    staging.linking(root, finish.links ? links : []),
    givingToWebUser(staging, layers, finish.executable),
    scan,
    ...(finish.alongside?.(manifest) ?? []),
  ]);

  // Without a job, hashing every file is too slow. The archives are hashed instead, and the files that a later archive overwrote.
  const overwritten = new Set(
    layers.flatMap(({ index }) =>
      index.items.flatMap(([path, , sha1]) => (manifest.get(path)?.sha1 === sha1 ? [] : path)),
    ),
  );
  const faults = await shortfalls(target, scan, (path) => overwritten.has(path));
  if (!scan.thorough) faults.push(...(await alteredArchives(target, layers)).map((name) => `${name} was altered`));
  scan.tree.forEach(({ owner, link }, path) => {
    if (!manifest.has(path)) faults.push(`${path} is left over`);
    else if (owner !== "www" && !link && !scan.thorough) faults.push(`${path} belongs to ${owner}`);
  });
  if (faults.length > 0) throw new IncompleteFilesError("the unpacked release", faults);
  return {
    layers: layers.map(({ name, sha1, indexParts }) => ({ name, sha1, indexParts })),
    manifest,
    before: manifestOf(base),
    newest: newestIn(scan),
  };
}

/** aaPanel resets the whole folder after each archive, with files at 644. Baota resets only what is new at the top. */
function givingToWebUser(staging: Staging, layers: OpenLayer[], executable: boolean): ServerTask {
  return {
    script: script("give-to-web-user", { ROOT: staging.root, ALL_EXECUTABLE: executable }),
    byCalls: async (files) => {
      const listing = await files.list(staging.folder);
      const isHandedOver = layers
        .map(({ name }) => listing?.get(endMarker(name)))
        .every((end) => end?.owner === "www" && (end.mode === "644" || layers.length === 1));
      if (!isHandedOver && listing?.has(WRAPPER)) await files.giveToWebUser(staging.root);
    },
  };
}

async function unpack(target: Target, staging: Staging, name: string): Promise<void> {
  const { api, files, run } = target;
  const archive = archivePath(target, `${name}.zip`);
  if (await files.unpack(archive, staging.folder)) return;
  let lastSeenAt = time.now();
  const ended = async (): Promise<boolean> => {
    const tasks = await api.send("task/get_task_lists", { status: -3 }, z.array(z.object({ shell: textOrEmpty })));
    const queued = tasks.some(({ shell }) => shell === archive);
    if ((await files.stat(`${staging.folder}/${endMarker(name)}`)) && !queued) return true;
    if (queued || tasks.length >= LISTED_TASKS) lastSeenAt = time.now();
    if (time.now() - lastSeenAt > TASK_APPEARS_WITHIN_MS)
      throw new IncompleteFilesError("the unpacking", ["it stopped before the end"]);
    return false;
  };
  await run.waitFor("the panel to unpack the release", ended, {
    advice: "Check that the panel's task queue is running.",
  });
}
