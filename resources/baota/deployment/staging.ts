import { randomBytes } from "node:crypto";
import { z } from "zod";
import { linksIn } from "../../../provider/bundle/links";
import { type Manifest, topmost, without } from "../../../provider/bundle/manifest";
import { textOrEmpty } from "../../../provider/clients/replies";
import { messageOf, refuse } from "../../../provider/errors";
import { time } from "../../../provider/http/time";
import { linking, removing } from "../shell/file-steps";
import { Look } from "../shell/look";
import { quote } from "../shell/quote";
import { runSteps, type Step } from "../shell/steps";
import { alteredArchives, archivePath, manifestOf, type OpenLayer, openPresentLayers } from "./layers";
import type { Layer, Ledger } from "./ledger";
import { endMarker, WRAPPER } from "./packing";
import { ship } from "./ship";
import type { Order, Target } from "./target";
import { newestIn, shortfalls, Spoilt } from "./verify";

/** The panel lists only its oldest unfinished tasks, and may take a moment to list a new one. */
const LISTED_TASKS = 10;
const TASK_APPEARS_WITHIN_MS = 15_000;

export interface Staged {
  layers: Layer[];
  manifest: Manifest;
  /** That of the release which it was built on. */
  before: Manifest;
  newest: number;
}

export interface Finish {
  /** Whether the links are made here. A copy from here would follow them. */
  links: boolean;
  /** Whether its files must be executable, which on aaPanel they are not. */
  executable: boolean;
  /** More work for the same job. */
  alongside?(manifest: Manifest): Step[];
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
  async build(ledger: Ledger, id: string, source: Order["release"], finish: Finish): Promise<Staged> {
    const { target } = this;
    const present = (await target.files.list(archivePath(target))) ?? new Map();
    const orNothing = async (error: unknown): Promise<undefined> => {
      if (!(error instanceof Spoilt) || typeof source === "string") throw error;
      target.run.progress("building on what the server has failed, so everything is uploaded");
      await target.files.remove(this.folder, "folder");
      return undefined;
    };
    const own = ledger.releases.find((release) => release.id === id)?.layers ?? [];
    const kept = await openPresentLayers(target, own, present);
    const rebuilt = kept && (await this.assemble(kept, kept, finish).catch(orNothing));
    if (rebuilt) return rebuilt;
    if (typeof source === "string")
      refuse(`The release ${id} is damaged, and its archives are gone.\nDeploy its source again.`);

    const latest = kept ? undefined : ledger.releases.find((release) => release.layers.length > 0);
    const base = (await openPresentLayers(target, latest?.layers ?? [], present)) ?? [];
    const shipped = (beneath: OpenLayer[]): Promise<OpenLayer[]> =>
      ship(target, ledger, id, source, beneath, [...present.keys()]);
    const layers = await shipped(base);
    if (layers.length === 1) return this.assemble(layers, base, finish);
    return (
      (await this.assemble(layers, base, finish).catch(orNothing)) ?? this.assemble(await shipped([]), base, finish)
    );
  }

  /** Without a job it renames them, which unlike deleting sends no name through the panel's shell. */
  discarding(paths: string[]): Step {
    return removing(paths, (path) => this.discard(path));
  }

  /** Takes something out of the way, and with this folder into the panel's recycle bin. */
  async discard(path: string): Promise<void> {
    if (!this.used) await this.target.files.makeFolder(this.folder);
    this.used = true;
    await this.target.files.rename(path, `${this.folder}/discarded-${this.discarded++}`);
  }

  linking(root: string, links: [string, string][]): Step {
    this.used ||= links.length > 0;
    return linking(root, links, `${this.folder}/links.zip`);
  }

  disposing(): Step {
    return removing([this.folder], () => this.dispose());
  }

  async dispose(): Promise<void> {
    if (!this.used) return;
    await this.target.files.remove(this.folder, "folder").catch((error: unknown) => {
      this.target.run.progress(`${this.folder} is left for the next deployment to remove: ${messageOf(error)}`);
    });
  }

  private async assemble(layers: OpenLayer[], base: OpenLayer[], finish: Finish): Promise<Staged> {
    const { target, root } = this;
    this.used = true;
    for (const { name } of layers) await this.unpack(name);
    const manifest = manifestOf(layers);
    const links = linksIn(manifest);
    const look = new Look(
      root,
      finish.links
        ? manifest
        : without(
            manifest,
            links.map(([path]) => path),
          ),
    );
    await runSteps(target.shell, "the release to be checked", [
      this.discarding(topmost(layers.at(-1)?.index.removed ?? []).map((path) => `${root}/${path}`)),
      this.linking(root, finish.links ? links : []),
      this.handingOver(layers, finish.executable),
      look,
      ...(finish.alongside?.(manifest) ?? []),
    ]);

    // Without every hash, it rests on the archives' own, and on those of the files that a later one overwrote.
    const overwritten = new Set(
      layers.flatMap(({ index }) =>
        index.items.flatMap(([path, , sha1]) => (manifest.get(path)?.sha1 === sha1 ? [] : path)),
      ),
    );
    const faults = await shortfalls(target, look, (path) => overwritten.has(path));
    if (!look.thorough) faults.push(...(await alteredArchives(target, layers)).map((name) => `${name} was altered`));
    look.tree.forEach(({ owner, link }, path) => {
      if (!manifest.has(path)) faults.push(`${path} is left over`);
      else if (owner !== "www" && !link && !look.thorough) faults.push(`${path} belongs to ${owner}`);
    });
    if (faults.length > 0) throw new Spoilt("the unpacked release", faults);
    return {
      layers: layers.map(({ name, sha1, indexParts }) => ({ name, sha1, indexParts })),
      manifest,
      before: manifestOf(base),
      newest: newestIn(look),
    };
  }

  /** aaPanel resets the whole folder after each archive, with files at 644. Baota resets only what is new at the top. */
  private handingOver(layers: OpenLayer[], executable: boolean): Step {
    const root = quote(this.root);
    return {
      script: [
        `[ -d ${root} ] || exit 0`,
        `find ${root} ! -type l ${executable ? "! -perm 755" : "! -user www"} -exec chmod 755 {} +`,
        `find ${root} ! -user www -exec chown -h www:www {} +`,
      ].join("\n"),
      byCalls: async (files) => {
        const listing = await files.list(this.folder);
        const settled = layers
          .map(({ name }) => listing?.get(endMarker(name)))
          .every((end) => end?.owner === "www" && (end.mode === "644" || layers.length === 1));
        if (!settled && listing?.has(WRAPPER)) await files.giveToWebUser(this.root);
      },
    };
  }

  private async unpack(name: string): Promise<void> {
    const { api, files, run } = this.target;
    const archive = archivePath(this.target, `${name}.zip`);
    if (await files.unpack(archive, this.folder)) return;
    let lastSeenAt = time.now();
    const ended = async (): Promise<boolean> => {
      const tasks = await api.send("task/get_task_lists", { status: -3 }, z.array(z.object({ shell: textOrEmpty })));
      const queued = tasks.some(({ shell }) => shell === archive);
      if ((await files.stat(`${this.folder}/${endMarker(name)}`)) && !queued) return true;
      if (queued || tasks.length >= LISTED_TASKS) lastSeenAt = time.now();
      if (time.now() - lastSeenAt > TASK_APPEARS_WITHIN_MS)
        throw new Spoilt("the unpacking", ["it stopped before the end"]);
      return false;
    };
    await run.waitFor("the panel to unpack the release", ended, {
      advice: "Check that the panel's task queue is running.",
    });
  }
}
