// One deployment at a time for each site, across machines. The lock is a folder with one file that names its holder.
import { randomBytes } from "node:crypto";
import { hostname } from "node:os";
import { isRecord } from "../../../provider/clients/replies";
import { HostkitError, isKind, messageOf } from "../../../provider/errors";
import { time } from "../../../provider/http/time";
import { digest } from "../../../provider/text/digest";
import { RemoteFiles } from "../files/remote-files";
import { homeOf } from "./layout";
import type { Target } from "./target";

const RENEW_MS = 30_000;
const STALE_MS = 5 * 60_000;

const heldHere = new Set<string>();
const seconds = (): number => Math.floor(time.now() / 1000);

/** Whether a holder ran on this machine and is no longer running. */
function diedHere(holder: string): boolean {
  const [machine, pid] = holder.split("-");
  if (machine !== digest(hostname())) return false;
  if (Number(pid) === process.pid) return !heldHere.has(holder);
  try {
    return !process.kill(Number(pid), 0);
  } catch (error) {
    return isRecord(error) && error.code === "ESRCH";
  }
}

export class Lock {
  private readonly holder = `${digest(hostname())}-${process.pid}-${randomBytes(4).toString("hex")}`;
  /** Without the heartbeat, which would call back into the lock. */
  private readonly files: RemoteFiles;
  private readonly path: string;
  private renewedAt = seconds();
  private lost = false;
  private renewing: Promise<void> | undefined;

  private constructor(private readonly target: Target) {
    this.files = new RemoteFiles(target.api);
    this.path = `${homeOf(target.site)}/lock`;
  }

  static async hold<T>(target: Target, work: (lock: Lock) => Promise<T>): Promise<T> {
    const lock = new Lock(target);
    heldHere.add(lock.holder);
    try {
      await lock.acquire().catch(async (error: unknown) => {
        if (isKind(error, "timeout")) await lock.files.remove(lock.draft, "folder");
        throw error;
      });
      target.files.heartbeat = async () => (time.now() - lock.renewedAt * 1000 > RENEW_MS ? lock.confirm() : undefined);
      return await work(lock).finally(() => lock.release());
    } finally {
      target.files.heartbeat = async () => undefined;
      heldHere.delete(lock.holder);
    }
  }

  /** Renews the lock, and throws if another run has taken it for dead. Renaming our own file does both. */
  confirm(): Promise<void> {
    return (this.renewing ??= this.renew().finally(() => (this.renewing = undefined)));
  }

  private get draft(): string {
    return `${this.path}-${this.holder}`;
  }

  private get file(): string {
    return `${this.holder}.${this.renewedAt}`;
  }

  private async renew(): Promise<void> {
    const [before, renewedAt] = [this.file, Math.max(seconds(), this.renewedAt + 1)];
    const after = `${this.holder}.${renewedAt}`;
    const renamed = await this.files.rename(`${this.path}/${before}`, `${this.path}/${after}`);
    this.lost = !renamed && !(await this.files.list(this.path))?.has(after);
    if (this.lost) {
      throw new HostkitError(
        "timeout",
        "Another run took over this site's lock, so this one stopped.\nRun `pulumi up` again.",
      );
    }
    this.renewedAt = renewedAt;
  }

  /** The folder is made aside and renamed into place, so that the lock never exists without its holder's name. */
  private async acquire(): Promise<void> {
    const { draft } = this;
    const firstSeen = new Map<string, number>();
    await this.files.writeText(`${draft}/${this.file}`, "");
    const advice = "It is still at work. Run `pulumi up` again when it has finished.";
    await this.target.run.waitFor(
      `another deployment to ${this.target.site.name} to finish`,
      async () => {
        try {
          await this.files.rename(draft, this.path);
          return true;
        } catch (error) {
          if (!isKind(error, "refused")) throw error;
        }
        const [file = ""] = (await this.files.list(this.path))?.keys() ?? [];
        const [holder = "", renewedAt] = file.split(".");
        // The holder's clock may be ahead of ours, so the time that we have watched it counts too.
        firstSeen.set(file, firstSeen.get(file) ?? time.now());
        const idleSince = Math.min(Number(renewedAt) * 1000 || Infinity, firstSeen.get(file) ?? Infinity);
        if (diedHere(holder) || time.now() - idleSince > STALE_MS) {
          this.target.run.progress("taking over the lock of a run that was cut short");
          await this.files.remove(this.path, "folder");
        }
        return false;
      },
      { advice },
    );
    // After a long wait, our own file looks stale.
    if (firstSeen.size > 0) await this.confirm();
  }

  private async release(): Promise<void> {
    this.target.run.allowCleanUp();
    try {
      // Nobody takes over a lock that has just been renewed.
      const fresh = !this.lost && time.now() - this.renewedAt * 1000 < 2 * RENEW_MS;
      if (fresh || (await this.files.list(this.path))?.has(this.file)) await this.files.remove(this.path, "folder");
    } catch (error) {
      this.target.run.progress(`the site's lock could not be released, and expires in 5 minutes: ${messageOf(error)}`);
    }
  }
}
