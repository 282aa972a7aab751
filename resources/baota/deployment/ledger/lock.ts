// One deployment at a time for each site, across machines. The lock is a folder with one file that names its holder.
// Renewing it and taking it over both rename that file, so of two runs that try at once, only one succeeds.
import { HostkitError, isKind, messageOf } from "../../../../provider/errors";
import { inRounds } from "../../../../provider/http/rounds";
import { time } from "../../../../provider/http/time";
import { purgeDeleted } from "../../files/recycle-bin";
import { RemoteFiles } from "../../files/remote-files";
import { stateFolderOf } from "../layout";
import type { Target } from "../target";
import { asNewHolder, diedHere } from "./lock-holder";

const RENEW_MS = 30_000;
const STALE_MINUTES = 5;

const holderOf = (file: string): string => file.replace(/\..*/, "");
const ignore = (): undefined => undefined;

export class Lock {
  /** Without `beforeCall`, which would call back into the lock. */
  private readonly files: RemoteFiles;
  private readonly path: string;
  private readonly draft: string;
  private renewals = 0;
  /** By both clocks, since the monotonic one stands still while the machine sleeps. */
  private renewedAt = { wall: time.now(), monotonic: time.monotonic() };
  private lost = false;
  private renewing: Promise<void> | undefined;

  private constructor(
    private readonly target: Target,
    private readonly holder: string,
  ) {
    this.files = new RemoteFiles(target.api);
    this.path = `${stateFolderOf(target.site)}/lock`;
    this.draft = `${this.path}-${holder}`;
  }

  static hold<T>(target: Target, work: (lock: Lock) => Promise<T>): Promise<T> {
    return asNewHolder(async (holder) => {
      const lock = new Lock(target, holder);
      await lock.acquire();
      // The next tick makes up for a renewal that fails, and the work learns of a loss at its next call.
      const stopRenewing = time.every(RENEW_MS, () => void lock.renew().catch(ignore));
      target.lock = lock;
      target.files.beforeCall = async () => (lock.isFresh() ? undefined : lock.confirm());
      try {
        return await work(lock);
      } finally {
        stopRenewing();
        target.lock = target.files.beforeCall = undefined;
        await lock.release();
        await purgeDeleted(target.api).catch((error: unknown) =>
          target.run.progress(`some of what was removed stays in the panel's recycle bin: ${messageOf(error)}`),
        );
      }
    });
  }

  /** Throws unless the server has this run as the holder, and no other run is about to take it for dead. */
  async confirm(): Promise<void> {
    if (!(await this.isHeld())) {
      throw new HostkitError(
        "timeout",
        "Another run took over this site's lock, so this one stopped.\nRun `pulumi up` again.",
      );
    }
  }

  /** For undoing a switch, which is worth trying even if the lock cannot be read. */
  async stopIfLost(): Promise<void> {
    await this.confirm().catch((error: unknown) => {
      if (this.lost) throw error;
    });
  }

  private isFresh(): boolean {
    const { wall, monotonic } = this.renewedAt;
    return !this.lost && Math.max(time.now() - wall, time.monotonic() - monotonic) < 2 * RENEW_MS;
  }

  private async isHeld(): Promise<boolean> {
    // A listing that is made during a rename may show neither name.
    if (this.isFresh() && (await this.ownFile())) return true;
    await this.renew();
    return !this.lost;
  }

  private async names(): Promise<string[] | undefined> {
    const listing = await this.files.list(this.path);
    return listing && [...listing.keys()];
  }

  private async ownFile(): Promise<string | undefined> {
    return (await this.names())?.find((file) => holderOf(file) === this.holder);
  }

  /** Versions up to 0.2.0 would take a number after the dot for a time, and judge it by their own clock. */
  private nextFile(): string {
    return `${this.holder}.r${this.renewals++}`;
  }

  /** Gives the lock's file a new name of ours, and says whether that worked. */
  private async claim(file: string): Promise<boolean> {
    const began = { wall: time.now(), monotonic: time.monotonic() };
    const renamed = await this.files.rename(`${this.path}/${file}`, `${this.path}/${this.nextFile()}`);
    if (!renamed && !(await this.ownFile())) return false;
    this.renewedAt = began;
    return true;
  }

  /** It looks its file up, since an earlier renewal that failed may have renamed it. */
  private renew(): Promise<void> {
    const renewal = async (): Promise<void> => {
      const file = await this.ownFile();
      this.lost = !file || !(await this.claim(file));
    };
    return (this.renewing ??= renewal().finally(() => (this.renewing = undefined)));
  }

  /** The folder is made aside and renamed into place, so that the lock never exists without its holder's name. */
  private async placeDraft(): Promise<boolean> {
    try {
      await this.files.rename(this.draft, this.path);
      return true;
    } catch (error) {
      if (!isKind(error, "refused")) throw error;
      return false;
    }
  }

  private async acquire(): Promise<void> {
    const { run, site } = this.target;
    let watched: { file: string | undefined; since: number } | undefined;
    const attempt = async (): Promise<"placed" | "taken over" | undefined> => {
      if (await this.placeDraft()) return "placed";
      const names = await this.names();
      if (!names) return undefined;
      const [file] = names;
      if (!watched || watched.file !== file) watched = { file, since: time.monotonic() };
      const isStale = time.monotonic() - watched.since > STALE_MINUTES * 60_000;
      if (!isStale && !(file && diedHere(holderOf(file)))) return undefined;
      if (file) return (await this.claim(file)) ? "taken over" : undefined;
      // A removal was cut short. The panel refuses this if the folder is another run's by now.
      await this.target.api.send("files/DeleteDir", { path: this.path, empty: 1 }).catch(ignore);
      return undefined;
    };
    await this.files.writeText(`${this.draft}/${this.nextFile()}`, "");
    const advice = "It is still at work. Run `pulumi up` again when it has finished.";
    const outcome = await run
      .waitFor(`another deployment to ${site.name} to finish`, attempt, { advice })
      .catch(async (error: unknown) => {
        if (isKind(error, "timeout")) await this.files.remove(this.draft, "folder");
        throw error;
      });
    if (outcome === "placed") return;
    run.progress("taking over the lock of a run that was cut short");
    await this.files.remove(this.draft, "folder").catch(ignore);
  }

  private async release(): Promise<void> {
    const { api, run, site } = this.target;
    run.allowCleanUp();
    try {
      await this.renewing?.catch(ignore);
      await inRounds(async (again) => {
        // Nobody takes over a fresh lock. But after a lost reply, the folder may be the next run's.
        const isOurs = (!again && this.isFresh()) || (await this.isHeld());
        // Deleting it would put it into the panel's recycle bin. The next run prunes it.
        const aside = `${stateFolderOf(site)}/unlocked-${this.holder}`;
        if (isOurs) await api.send("files/MvFile", { sfile: this.path, dfile: aside, rename: "true" });
      });
    } catch (error) {
      run.progress(
        `the site's lock could not be released, and expires in ${STALE_MINUTES} minutes: ${messageOf(error)}`,
      );
    }
  }
}
