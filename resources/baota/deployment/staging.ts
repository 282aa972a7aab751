import { randomBytes } from "node:crypto";
import { z } from "zod";
import { type Manifest, topmost } from "../../../provider/bundle/manifest";
import { textOrEmpty } from "../../../provider/clients/replies";
import { messageOf, refuse } from "../../../provider/errors";
import { inRounds } from "../../../provider/http/rounds";
import { time } from "../../../provider/http/time";
import type { Listing, RemoteEntry } from "../files/listing";
import { archivePath, manifestOf, type OpenLayer, openSoundLayers } from "./layers";
import type { Layer, Ledger } from "./ledger";
import { endMarker, ship, WRAPPER } from "./ship";
import type { Order, Target } from "./target";
import { hashFaults, newestIn, shortfalls, Spoilt, walkAlong } from "./verify";

/** The panel lists only its oldest unfinished tasks, and may take a moment to list a new one. */
const LISTED_TASKS = 10;
const TASK_APPEARS_WITHIN_MS = 15_000;

export interface Staged {
  layers: Layer[];
  manifest: Manifest;
  newest: number;
}

/** A scratch folder on the server in which a release is put together and verified. */
export class Staging {
  private readonly folder: string;
  private discarded = 0;
  private used = false;

  constructor(
    private readonly target: Target,
    parent: string,
  ) {
    this.folder = `${parent}/staging-${randomBytes(8).toString("hex")}`;
  }

  /** Where the release's files are. */
  get root(): string {
    return `${this.folder}/${WRAPPER}`;
  }

  /** Builds a release from its kept archives, else from the live one's plus what changed, else from a full upload. */
  async build(ledger: Ledger, id: string, source: Order["release"]): Promise<Staged> {
    const { target } = this;
    const kept = await openSoundLayers(target, ledger.releases.find((release) => release.id === id)?.layers ?? []);
    if (kept) return this.assemble(kept);
    if (typeof source === "string")
      refuse(`The release ${id} is damaged, and its archives are gone.\nDeploy its source again.`);

    const latest = ledger.releases.find((release) => release.layers.length > 0);
    const base = (await openSoundLayers(target, latest?.layers ?? [])) ?? [];
    const layers = await ship(target, ledger, id, source, base);
    try {
      return await this.assemble(layers);
    } catch (error) {
      if (!(error instanceof Spoilt) || layers.length === 1) throw error;
      target.run.progress("building on the last release failed, so everything is uploaded");
      await target.files.remove(this.folder, "folder");
      return this.assemble(await ship(target, ledger, id, source, []));
    }
  }

  /** Takes something out of the way by renaming it, which unlike deleting sends no name through the panel's shell. */
  async discard(path: string): Promise<void> {
    if (!this.used) await this.target.files.makeFolder(this.folder);
    this.used = true;
    await this.target.files.rename(path, `${this.folder}/discarded-${this.discarded++}`);
  }

  async dispose(): Promise<void> {
    if (!this.used) return;
    await this.target.files.remove(this.folder, "folder").catch((error: unknown) => {
      this.target.run.progress(`${this.folder} is left for the next deployment to remove: ${messageOf(error)}`);
    });
  }

  private async assemble(layers: OpenLayer[]): Promise<Staged> {
    const { target } = this;
    this.used = true;
    const ends: RemoteEntry[] = [];
    for (const { name } of layers) ends.push(await this.unpack(name));
    for (const path of topmost(layers.at(-1)?.index.removed ?? [])) await this.discard(`${this.root}/${path}`);

    // aaPanel resets the whole folder after each archive, with files at 644. Baota resets only what is new at the top.
    const settled = ends.every(({ owner, mode }) => owner === "www" && (mode === "644" || layers.length === 1));
    if (!settled) await target.files.giveToWebUser(this.root);

    const manifest = manifestOf(layers);
    const tree = await walkAlong(target, this.root, manifest);
    const faults = shortfalls(manifest, tree).concat(await overwriteFaults(target, this.root, layers, manifest, tree));
    tree.forEach(({ owner }, path) => {
      if (!manifest.has(path)) faults.push(`${path} is left over`);
      else if (owner !== "www") faults.push(`${path} belongs to ${owner}`);
    });
    if (faults.length > 0) throw new Spoilt("the unpacked release", faults);
    return {
      layers: layers.map(({ name, sha1, indexParts }) => ({ name, sha1, indexParts })),
      manifest,
      newest: newestIn(tree, manifest),
    };
  }

  /** The reply says "success" for a corrupt archive, and for one that has only been queued. */
  private async unpack(name: string): Promise<RemoteEntry> {
    const { api, files, run } = this.target;
    const archive = archivePath(this.target, `${name}.zip`);
    await inRounds(() => api.send("files/UnZip", { sfile: archive, dfile: this.folder }));
    let lastSeenAt = time.now();
    const ended = async (): Promise<RemoteEntry | undefined> => {
      const tasks = await api.send("task/get_task_lists", { status: -3 }, z.array(z.object({ shell: textOrEmpty })));
      const queued = tasks.some(({ shell }) => shell === archive);
      const end = await files.stat(`${this.folder}/${endMarker(name)}`);
      if (end && !queued) return end;
      if (queued || tasks.length >= LISTED_TASKS) lastSeenAt = time.now();
      if (time.now() - lastSeenAt > TASK_APPEARS_WITHIN_MS)
        throw new Spoilt("the unpacking", ["it stopped before the end"]);
      return undefined;
    };
    return run.waitFor("the panel to unpack the release", ended, {
      advice: "Check that the panel's task queue is running.",
    });
  }
}

/** A size cannot show that a later archive failed to overwrite a file of the same size, so those few are hashed. */
function overwriteFaults(
  target: Target,
  root: string,
  layers: OpenLayer[],
  manifest: Manifest,
  tree: Listing,
): Promise<string[]> {
  const superseded = layers.flatMap(({ index }) =>
    index.items.filter(
      ([path, size, sha1]) => manifest.has(path) && manifest.get(path)?.sha1 !== sha1 && tree.get(path)?.size === size,
    ),
  );
  return hashFaults(target, root, manifest, [...new Set(superseded.map(([path]) => path))]);
}
