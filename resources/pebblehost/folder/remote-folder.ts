// One folder on a game server. Each listing is read once, until something is written.
import { createHash } from "node:crypto";
import { parentOf } from "../../../provider/bundle/manifest";
import type { PebblehostClient } from "../../../provider/clients/pebblehost";
import { isKind, refuse } from "../../../provider/errors";
import { sha1OfDownload } from "../files/node";
import { type Entry, folderAt, listFolder, MAX_READ_BYTES, readBytes, walk } from "../files/reading";
import { deleteFiles, makeFolder, type Upload, writeFile } from "../files/remote";
import type { GameServer } from "../server/attributes";
import { LEDGER, type Ledger, ledgerText, parseLedger } from "./ledger";

const BATCH = 200;

const batches = <T>(items: T[]): T[][] =>
  Array.from({ length: Math.ceil(items.length / BATCH) }, (_, index) =>
    items.slice(index * BATCH, (index + 1) * BATCH),
  );

/** Pterodactyl reports a missing path as a node fault, so a failed read does not prove that the path is absent. */
function guessFailed(error: unknown): undefined {
  if (isKind(error, "refused", "garbled")) return undefined;
  throw error;
}

export class RemoteFolder {
  private readonly listings = new Map<string, Promise<Map<string, Entry>>>();

  constructor(
    private readonly api: PebblehostClient,
    private readonly server: GameServer,
    private readonly root: string[],
  ) {}

  /** The path from the server's folder, as the panel shows it. */
  describe(path: string): string {
    return this.namesOf(path).join("/");
  }

  /** Returns nothing only if a listing proves that the folder has no ledger. */
  async readLedger(): Promise<Ledger | undefined> {
    const path = this.describe(LEDGER);
    const request = { query: { file: `/${path}` }, raw: true, attempts: 1 };
    const guess = await this.api.send<Buffer>("GET", `${this.server.path}/files/contents`, request).catch(guessFailed);
    const ledger = guess && parseLedger(guess.toString());
    if (ledger) return ledger;
    const entry = (await walk(this.api, this.server, this.namesOf(LEDGER)))[this.root.length];
    if (!entry) return undefined;
    return (
      parseLedger((await readBytes(this.api, this.server, path, entry.size)).toString()) ??
      refuse(
        `${path} is damaged, so nothing tells which files are ours, and none was touched.\nDelete that one file in the panel, and run \`pulumi up --refresh\`.`,
      )
    );
  }

  async writeLedger(ledger: Ledger): Promise<void> {
    const text = ledgerText(ledger);
    if (Buffer.byteLength(text) > MAX_READ_BYTES)
      refuse(
        "The source has too many long paths for the panel to read their list back.\nSplit it into several Folders.",
      );
    await writeFile(this.api, this.server, this.describe(LEDGER), text);
  }

  /** A folder's entries by name. It has none if it is missing. */
  list(folder: string): Promise<Map<string, Entry>> {
    const listing =
      this.listings.get(folder) ??
      this.load(folder).then((entries) => new Map(entries.map((entry) => [entry.name, entry])));
    this.listings.set(folder, listing);
    return listing;
  }

  async entry(path: string): Promise<Entry | undefined> {
    return (await this.list(parentOf(path))).get(path.slice(path.lastIndexOf("/") + 1));
  }

  /** Returns nothing if the file is too large for the panel and the direct download fails. */
  async sha1(path: string, size: number): Promise<string | undefined> {
    const full = this.describe(path);
    if (size <= MAX_READ_BYTES)
      return createHash("sha1")
        .update(await readBytes(this.api, this.server, full, size))
        .digest("hex");
    return sha1OfDownload(this.api, this.server, full).catch((error: unknown) =>
      isKind(error, "unreachable", "tls") ? undefined : guessFailed(error),
    );
  }

  async write(path: string, upload: Upload): Promise<void> {
    this.listings.delete(parentOf(path));
    await writeFile(this.api, this.server, this.describe(path), upload);
  }

  async makeFolder(path: string): Promise<void> {
    this.listings.clear();
    await makeFolder(this.api, this.server, this.namesOf(path));
  }

  async delete(paths: string[]): Promise<void> {
    for (const batch of batches(paths)) {
      this.listings.clear();
      await deleteFiles(this.api, this.server, this.root, batch);
    }
  }

  /** The panel's rename never overwrites, and reports success even if a source is missing. */
  async rename(moves: { from: string; to: string }[]): Promise<void> {
    for (const files of batches(moves)) {
      this.listings.clear();
      await this.api.send("PUT", `${this.server.path}/files/rename`, { body: { root: folderAt(this.root), files } });
    }
  }

  private namesOf(path: string): string[] {
    return [...this.root, ...path.split("/").filter(Boolean)];
  }

  private async load(folder: string): Promise<Entry[]> {
    const names = this.namesOf(folder);
    // Try a direct listing, unless this is the top folder or the parent's cached listing shows whether it exists.
    const guess =
      folder === "" || this.listings.has(parentOf(folder))
        ? undefined
        : await listFolder(this.api, this.server, names, 1).catch(guessFailed);
    if (guess) return guess;
    return folder === "" || (await this.entry(folder))?.isFolder ? listFolder(this.api, this.server, names) : [];
  }
}
