// Finds out which of a release's secret files a visitor gets, by asking for them. What a web server hides depends on
// the panel, its version, the site's rules and its PHP, and a file's mode hides nothing from nginx, which runs as `www`.
import { createHash } from "node:crypto";
import { filesOf, isWithin, type Manifest } from "../../../provider/bundle/manifest";
import { HostkitError } from "../../../provider/errors";
import type { HttpReply } from "../../../provider/http/wire";
import { joinPath } from "../files/paths";
import { quote } from "../shell/quote";
import type { Step } from "../shell/steps";
import type { Release } from "./ledger";
import { looksSecret, NOT_SECRET, SECRET } from "./secret-names";
import type { Order, Target } from "./target";
import { describeFaults } from "./verify";
import { openSite } from "./web";

/** Beside the generated files, of which there are few. */
const MOST_FETCHED = 100;
const MOST_NAMED = 50;
const SEARCH_SECONDS = 10;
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
 * As a step, it lists the files to ask for, and leaves that list in the job's file `suspects`. On the server it also
 * finds those in shared data, and those that commands made. Paths are from the document root.
 */
export class Exposure implements Step {
  readonly script: string;
  readonly folder: string;
  private readonly generated: string[];
  private suspects: string[] = [];
  private unasked = 0;
  private hasTold = false;

  constructor(
    private readonly target: Target,
    { generated }: Pick<Order, "generated">,
    private readonly served: Served,
  ) {
    const { root, release } = served;
    this.folder = joinPath(root, release.documentRoot);
    this.generated = this.belowRoot([...new Set([...Object.keys(generated), ...(release.private ?? [])])]);
    const eligible = `grep -zaiE ${quote(SECRET)} | grep -zaviE ${quote(NOT_SECRET)}`;
    this.script = `export LC_ALL=C
(
  cd ${quote(this.folder)} || exit 0
  for path in ${this.generated.map(quote).join(" ")}; do [ ! -s "$path" ] || printf '%s\\0' "$path"; done
  timeout ${SEARCH_SECONDS} find -L . -name node_modules -prune -o -type f ! -empty -printf '%d /%P\\0' |
    ${eligible} | sort -zn | cut -zd / -f 2-
) >found 2>/dev/null || :
head -zn ${this.generated.length + MOST_FETCHED} found >suspects
cat found`;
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

  /** Warns of the suspects at these places in the list. */
  tell(fetchable: number[], unanswered: number[] = []): void {
    const named = (places: number[]): string => {
      const paths = places.map((at) => joinPath(this.served.release.documentRoot, this.suspects[at] ?? "").slice(1));
      return describeFaults([...new Set(paths)], MOST_NAMED);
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

  /** For a release that is live, and that could not be tried before. It fails nothing. */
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
