// A file can pass between the File and Folder resources of a stack. The engine applies the two sides in any order, so
// the old owner leaves the file in place, and the new owner takes it over.
import { isWithin } from "../../../provider/bundle/manifest";
import type { PebblehostClient } from "../../../provider/clients/pebblehost";
import { isRecord } from "../../../provider/clients/replies";
import type { Neighbourhood } from "../../../provider/declaration";
import { refuse } from "../../../provider/errors";
import type { FileRecord, Ledger } from "../folder/ledger";
import { RemoteFolder } from "../folder/remote-folder";
import { readSource } from "../folder/source";
import { holds } from "../folder/survey";
import type { GameServer } from "../server/attributes";
import { namesIn } from "./paths";

const FILE = "pebblehost:File";
const FOLDER = "pebblehost:Folder";

export interface PassingRun {
  phase: string;
  parent: GameServer;
  others: Neighbourhood;
  exclusively<T>(key: string, task: () => Promise<T>): Promise<T>;
}

/** A file that another resource of this stack put on the server, and that is still as it was put there. */
export interface Offer {
  /** The other resource is known to have stopped declaring the file, so it may be overwritten. */
  givenUp: boolean;
}

type Entries = Awaited<ReturnType<Neighbourhood["held"]>>;

const pathOf = (...parts: unknown[]): string => parts.map(String).flatMap(namesIn).join("/");

/** Paths are relative to the server's folder. An instance caches what it reads, so use it for one locked step only. */
export class FilePassing {
  private declaredPaths: Promise<Set<string>> | undefined;
  private entries: Promise<[files: Entries, folders: Entries]> | undefined;
  private readonly folders = new Map<string, { remote: RemoteFolder; ledger: Promise<Ledger | undefined> }>();

  /** `ownPath` is the file or folder of the resource that asks. */
  constructor(
    private readonly api: PebblehostClient,
    private readonly run: PassingRun,
    private readonly ownPath: string,
  ) {}

  /** Runs one task at a time for each server, so that two resources cannot take the same file. */
  withLock<T>(task: () => Promise<T>): Promise<T> {
    return this.run.exclusively(`files ${this.run.parent.id}`, task);
  }

  /** Whether another resource declares the file, which must then stay. */
  async isWanted(path: string): Promise<boolean> {
    if (this.run.phase === "delete") return this.hasPassed(path);
    // The engine may not have checked the other resource yet, so its state entry counts as declaring the file.
    return (await this.offersOf(path)).some(({ givenUp }) => !givenUp) || this.isDeclared(path);
  }

  /** Nothing if the file is not this stack's, or if another resource is known to keep it. */
  async offerOf(path: string): Promise<Offer | undefined> {
    const offers = await this.offersOf(path);
    if (offers.length === 0 || (await this.isDeclared(path))) return undefined;
    return { givenUp: offers.every(({ givenUp }) => givenUp) };
  }

  /** Stops a delete while a resource that has failed or been skipped may declare one of this one's files. */
  refuseIfAwaited(): void {
    const own = pathOf(this.ownPath);
    const overlaps = (other: string): boolean => !own || !other || isWithin(own, other) || isWithin(other, own);
    const wanting = this.run.others
      .unfinished()
      .filter(({ type }) => [FILE, FOLDER].includes(type))
      .find(
        ({ identity: { server = this.run.parent.id, path = "" } }) =>
          this.isThisServer(server) && overlaps(pathOf(path)),
      );
    if (!wanting) return;
    refuse(
      `${this.ownPath} was not deleted, because "${wanting.label}" may declare files there, and has failed or was skipped.\n` +
        "Run `pulumi up` again once the other errors are put right, or undo the change.",
    );
  }

  isThisServer(reference: unknown): boolean {
    const { id, aka = [] } = this.run.parent;
    return [id, ...aka].some((spelling) => spelling.toLowerCase() === String(reference).toLowerCase());
  }

  private declared(type: string): Record<string, unknown>[] {
    return this.run.others.declared(type).filter(({ server }) => this.isThisServer(server));
  }

  private async isDeclared(path: string): Promise<boolean> {
    const read = async (): Promise<Set<string>> => {
      const paths = new Set(this.declared(FILE).map((file) => pathOf(file.path)));
      for (const { path: root, source, exclude, content } of this.declared(FOLDER)) {
        const patterns = Array.isArray(exclude) ? exclude.map(String) : [];
        const { manifest } = await readSource(
          String(source),
          patterns,
          isRecord(content) ? String(content.hash) : undefined,
        );
        for (const file of manifest.keys()) paths.add(pathOf(root, file));
      }
      return paths;
    };
    return (await (this.declaredPaths ??= read())).has(path);
  }

  /** Deletes run last, so the other resources already hold their files. Our own replacement may not, and is skipped. */
  private async hasPassed(path: string): Promise<boolean> {
    const others = (type: string): string[] =>
      this.declared(type)
        .map((other) => pathOf(other.path))
        .filter((other) => other !== pathOf(this.ownPath));
    if (others(FILE).includes(path)) return true;
    for (const root of others(FOLDER)) if (await this.recordOf(root, path, "files")) return true;
    return false;
  }

  private async offersOf(path: string): Promise<Offer[]> {
    const { parent, others } = this.run;
    const [files, folders] = await (this.entries ??= Promise.all([others.held(FILE), others.held(FOLDER)]));
    const offers = files.filter(({ id }) => id === `${parent.id}/${path}`).map(({ revised }) => ({ givenUp: revised }));
    for (const { id, revised } of folders.filter((folder) => folder.id.startsWith(`${parent.id}/`))) {
      const root = pathOf(id.slice(parent.id.length));
      if (await this.isAsPut(root, path, "files")) offers.push({ givenUp: revised });
      else if (await this.isAsPut(root, path, "passed")) offers.push({ givenUp: true });
    }
    return offers;
  }

  private async recordOf(root: string, path: string, list: "files" | "passed"): Promise<FileRecord | undefined> {
    if (root !== "" && !isWithin(path, root)) return undefined;
    const remote = this.folders.get(root)?.remote ?? new RemoteFolder(this.api, this.run.parent, namesIn(root));
    const ledger = this.folders.get(root)?.ledger ?? remote.readLedger();
    this.folders.set(root, { remote, ledger });
    return (await ledger)?.[list].get(pathOf(path.slice(root.length)));
  }

  private async isAsPut(root: string, path: string, list: "files" | "passed"): Promise<boolean> {
    const record = await this.recordOf(root, path, list);
    const remote = this.folders.get(root)?.remote;
    return (
      !!record && !!remote && !record.found && holds(remote, record.path, await remote.entry(record.path), record.held)
    );
  }
}
