// Every change of a site's ledger. A method that returns a promise has saved its change, and any other is saved with the next.
import { randomBytes } from "node:crypto";
import { time } from "../../../../provider/http/time";
import { timeForNames } from "../../../../provider/text/times";
import { ledgerPath } from "../layout";
import type { Target } from "../target";
import { type Background, FORMAT, formatOf, type Instance, type Ledger, type Release } from "./format";

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

const MOST_EXPIRED = 50;
const MOST_WRITTEN = 200;

const union = (...lists: (readonly string[] | undefined)[]): string[] => [
  ...new Set(lists.flatMap((list) => list ?? [])),
];

/** Such as `20261221T093000Z-1a2b3c`. It names the jobs of commands, and the folder of their database dumps. */
function newAttemptName(): string {
  return `${timeForNames(time.now())}-${randomBytes(3).toString("hex")}`;
}

export class ReleaseLog {
  /** The folders whose written files this run has named. The user gets until the next run to save them. */
  readonly spared: string[] = [];

  constructor(
    private readonly target: Target,
    private readonly state: Writable<Ledger>,
  ) {}

  static async start(target: Target): Promise<ReleaseLog> {
    const salt = randomBytes(16).toString("hex");
    const log = new ReleaseLog(target, { format: FORMAT, path: target.site.path, salt, releases: [], provisional: [] });
    await log.save();
    return log;
  }

  get ledger(): Ledger {
    return this.state;
  }

  /** The site now serves the copy of what it had before its first deployment. */
  markInitialLive(initial: Release): Promise<void> {
    return this.save({ releases: [initial, ...this.state.releases.filter(({ id }) => id !== initial.id)] });
  }

  beginSharing(path: string): Promise<void> {
    return this.save({ provisional: union(this.state.provisional, [path]) });
  }

  /** Returns the name for the jobs of `beforeSwitch`, which is an earlier run's if that has begun them. */
  async beginCommands(release: Release, { withDumps }: { withDumps: boolean }): Promise<string> {
    const pending = this.state.pending ?? { release, attempt: newAttemptName() };
    await this.save({
      pending,
      lastCommands: release.id,
      ...(withDumps && { backups: union(this.state.backups, [pending.attempt]) }),
    });
    return pending.attempt;
  }

  /** The program asks for another release than the one whose commands have begun. */
  forgetPending(): void {
    delete this.state.pending;
  }

  async abandonPending(): Promise<void> {
    if (this.state.pending) await this.save({ pending: undefined });
  }

  noteAssetLinks(release: Writable<Release>, folders: string[]): void {
    release.keepAssets = folders;
    release.keptAssets = union(folders, release.keptAssets);
  }

  noteNewestFile(release: Writable<Release>, seconds: number): void {
    release.newest = seconds;
  }

  noteMadeByCommands(release: Writable<Release>, paths: string[]): void {
    release.made = paths;
  }

  noteBuiltAt(release: Writable<Release>, seconds: number): void {
    release.builtAt = seconds;
  }

  writtenTo({ folder }: Release): string[] {
    return this.state.written?.[folder] ?? [];
  }

  noteWritten(release: Release, paths: string[]): void {
    this.spared.push(release.folder);
    const all = union(this.writtenTo(release), paths).slice(0, MOST_WRITTEN);
    this.state.written = { ...this.state.written, [release.folder]: all };
  }

  addProcess(instance: Instance): Promise<void> {
    return this.save({ instances: [...(this.state.instances ?? []), instance] });
  }

  removeProcess({ project }: Instance): Promise<void> {
    return this.save({ instances: this.state.instances?.filter((other) => other.project !== project) });
  }

  noteServing(instance: Instance | undefined): void {
    this.state.serving = instance?.project;
  }

  /** No digest is ever empty, so a run that is killed in between leaves the next one to do it again. */
  beginLending(release: Writable<Release>, paths: string[]): Promise<void> {
    return this.endLending(release, { digest: "", paths, hasEnv: false });
  }

  endLending(release: Writable<Release>, lent: Release["lent"]): Promise<void> {
    release.lent = lent;
    return this.save();
  }

  async beginBackground(): Promise<void> {
    if (!this.state.hasBackground) await this.save({ hasBackground: true });
  }

  noteBackground(release: Writable<Release>, background: Background | undefined): void {
    release.background = background;
    this.state.hasBackground = background && true;
  }

  beginPhpPause(php: string): Promise<void> {
    return this.save({ php });
  }

  endPhpPause(): void {
    delete this.state.php;
  }

  beginOverwrite(interrupted: Ledger["interrupted"]): Promise<void> {
    return this.save({ interrupted });
  }

  markOverwriteUndone(): Promise<void> {
    return this.save({ interrupted: undefined });
  }

  /** Another release has taken the traffic, so an `afterSwitch` that was due for the old one no longer is. */
  noteSwitch({ hasAfterSwitch }: { hasAfterSwitch: boolean }): void {
    this.state.owed = hasAfterSwitch ? newAttemptName() : undefined;
  }

  noteUncopied(root: string, paths: string[]): void {
    if (paths.length > 0)
      this.state.uncopied = [...(this.state.uncopied ?? []), ...paths.map((path) => ({ root, path }))];
  }

  markCopied(): Promise<void> {
    return this.save({ uncopied: undefined });
  }

  markLive(
    release: Writable<Release>,
    { keepReleases, hold }: { keepReleases: number; hold?: Ledger["hold"] },
  ): Promise<void> {
    const { state } = this;
    if (release.strategy === "releases") {
      release.backups = union(release.backups, state.backups);
      state.pending = state.backups = undefined;
    }
    const releases = [release, ...state.releases.filter(({ id }) => id !== release.id)].slice(0, keepReleases);
    const backupsOf = (list: Release[]): string[] => list.flatMap(({ backups = [] }) => backups);
    const expired = [...(state.expired ?? []), ...backupsOf(state.releases)];
    const folders = [...releases.map(({ folder }) => folder), ...this.spared];
    const written = Object.entries(state.written ?? {}).filter(([folder]) => folders.includes(folder));
    return this.save({
      releases,
      written: written.length > 0 ? Object.fromEntries(written) : undefined,
      provisional: state.provisional.filter((path) => !release.shared.includes(path)),
      expired: expired.filter((name) => !backupsOf(releases).includes(name)).slice(-MOST_EXPIRED),
      interrupted: undefined,
      hasCurrentLink: true,
      hold,
      liveSince: state.releases[0]?.folder === release.folder ? state.liveSince : new Date(time.now()).toISOString(),
      lastCommands: undefined,
    });
  }

  endAfterSwitch({ succeeded }: { succeeded: boolean }): Promise<void> {
    return this.save(succeeded ? { owed: undefined } : {});
  }

  markTakenDown(): Promise<void> {
    return this.save({
      releases: [],
      written: undefined,
      hasBackground: undefined,
      hasCurrentLink: undefined,
      hold: undefined,
      serving: undefined,
      pending: undefined,
      owed: undefined,
      backups: undefined,
    });
  }

  private async save(change: Partial<Ledger> = {}): Promise<void> {
    const { target, state } = this;
    Object.assign(state, change);
    await target.lock?.confirm();
    await target.files.writeText(ledgerPath(target.site), JSON.stringify({ ...state, format: formatOf(state) }));
  }
}
