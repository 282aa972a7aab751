// Finds out which of a release's secret files a visitor gets, by asking for them. What a web server hides depends on
// the panel, its version, the site's rules and its PHP, and a file's mode hides nothing from nginx, which runs as `www`.
import { createHash } from "node:crypto";
import { filesOf, isWithin, type Manifest } from "../../../../provider/bundle/manifest";
import { HostkitError } from "../../../../provider/errors";
import type { HttpReply } from "../../../../provider/http/wire";
import { joinPath } from "../../files/paths";
import { script } from "../../server/script";
import type { ServerTask } from "../../server/tasks";
import { shortList } from "../errors";
import type { Release } from "../ledger/format";
import type { DeploySpec } from "../spec";
import type { Target } from "../target";
import { openSite } from "./live-site";
import { looksSecret, NOT_SECRET, SECRET } from "./secret-names";

/** The generated files, which are few, are fetched on top of this number. */
const MOST_FETCHED = 100;
const MOST_NAMED = 50;
/** A dump can be huge, and its start is proof enough. */
export const COMPARED_BYTES = 65_536;

const depthOf = (path: string): number => path.split("/").length;

export interface Served {
  /** The release's folder on the server. */
  root: string;
  release: Pick<Release, "documentRoot" | "shared" | "private">;
  manifest(): Promise<Manifest | undefined>;
}

/**
 * As a task, it lists the files to ask for, and leaves that list in the job's file `suspects`. On the server it also
 * finds those in shared data, and those that commands made. Paths are from the document root.
 */
export class SecretFileSearch implements ServerTask {
  readonly script: string;
  expectedMs = 0;
  private readonly folder: string;
  private readonly generated: string[];
  private suspects: string[] = [];
  private unasked = 0;
  private hasTold = false;

  constructor(
    private readonly target: Target,
    { generated }: Pick<DeploySpec, "generated">,
    private readonly served: Served,
  ) {
    const { root, release } = served;
    this.folder = joinPath(root, release.documentRoot);
    this.generated = this.belowRoot([...new Set([...Object.keys(generated), ...(release.private ?? [])])]);
    this.script = script("find-secret-files", {
      SERVED_FOLDER: this.folder,
      GENERATED: this.generated,
      SECRET_NAMES: SECRET,
      HARMLESS_NAMES: NOT_SECRET,
      MOST_SUSPECTS: this.generated.length + MOST_FETCHED,
    });
  }

  get hasSuspects(): boolean {
    return this.suspects.length > 0;
  }

  read(output: string): void {
    this.keep(output.split("\0").slice(0, -1));
  }

  async byCalls(): Promise<void> {
    const known = [...filesOf((await this.served.manifest()) ?? new Map()), ...this.served.release.shared];
    const found = this.belowRoot(known).filter(looksSecret);
    this.keep([...this.generated, ...found.sort((a, b) => depthOf(a) - depthOf(b))]);
  }

  /** Warns of the files at these indexes of `suspects`. */
  tell(fetchable: number[], unanswered: number[] = []): void {
    const named = (places: number[]): string => {
      const paths = places.map((at) => joinPath(this.served.release.documentRoot, this.suspects[at] ?? "").slice(1));
      return shortList([...new Set(paths)], MOST_NAMED);
    };
    const { run } = this.target;
    this.hasTold = true;
    if (fetchable.length > 0) {
      run.warn(
        `visitors can fetch ${named(fetchable)}. If one is secret, keep it out of what is served, or deny it ` +
          "in the site's rewriteRules, and then change the secrets in it",
      );
    }
    if (unanswered.length > 0)
      run.warn(`the site did not say whether visitors can fetch ${named(unanswered)}. Try it yourself`);
    if (this.unasked > 0) run.warn(`${this.unasked} more files look like settings or secrets, and were not checked`);
  }

  /** Asks through the site, for a release that could not be tried before it went live. It only warns. */
  async askLiveSite(): Promise<void> {
    if (this.hasTold || !this.hasSuspects) return;
    const fetchable: number[] = [];
    let asked = 0;
    try {
      const get = await openSite(this.target);
      for (const path of this.suspects) {
        const url = `/${path.split("/").map(encodeURIComponent).join("/")}`;
        if (await this.isContentOf(path, await get(url, { range: `bytes=0-${COMPARED_BYTES - 1}` })))
          fetchable.push(asked);
        asked += 1;
      }
    } catch (error) {
      if (!(error instanceof HostkitError)) throw error;
    }
    this.tell(fetchable, [...this.suspects.keys()].slice(asked));
  }

  /** A single-page app answers every path, so a status proves nothing. */
  private async isContentOf(path: string, { status, headers, body }: HttpReply): Promise<boolean> {
    if (![200, 206].includes(status) || body.length === 0) return false;
    const file = joinPath(this.folder, path);
    const entry = await this.target.files.stat(file);
    if (!entry) return false;
    const size = Number(/\/(\d+)$/.exec(String(headers["content-range"]))?.[1] ?? body.length);
    if (size > body.length) return size === entry.size;
    return (await this.target.files.sha1(file)) === createHash("sha1").update(body).digest("hex");
  }

  private belowRoot(paths: string[]): string[] {
    const { documentRoot } = this.served.release;
    if (documentRoot === "") return paths;
    return paths.filter((path) => isWithin(path, documentRoot)).map((path) => path.slice(documentRoot.length + 1));
  }

  private keep(found: string[]): void {
    this.suspects = found.slice(0, this.generated.length + MOST_FETCHED);
    this.unasked = found.length - this.suspects.length;
  }
}
