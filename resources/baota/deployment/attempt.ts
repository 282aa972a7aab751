// What the steps of the pipeline hand to each other.
import type { Manifest } from "../../../provider/bundle/manifest";
import type { RemoteScan } from "../server/scan";
import type { TaskQueue } from "../server/tasks";
import type { Release } from "./ledger/format";
import type { ReleaseLog } from "./ledger/release-log";
import type { Staging } from "./release/staging";
import type { DeploySpec } from "./spec";
import type { Target } from "./target";

/** One try at making a release live, under the site's lock. */
export interface Attempt {
  target: Target;
  spec: DeploySpec;
  log: ReleaseLog;
  releaseId: string;
  /** The kept release that the program rolls back to, if it does. */
  rollback: Release | undefined;
  /** The site's run path when the lock was taken. */
  runPath: string;
  /** The release that was live then. */
  previous: Release | undefined;
  tasks: TaskQueue;
  /** The job prefix of an `afterSwitch` that an earlier run left unfinished. */
  earlierAfterSwitch: string | undefined;
}

/** A new release that has been verified in its staging folder. */
export interface Uploaded {
  release: Release;
  staging: Staging;
  manifest: Manifest;
  /** The manifest of the release that it was built on. */
  before: Manifest;
  /** What shared data holds of the source's files. It is scanned in the job that verifies the release. */
  sharedScan: RemoteScan | undefined;
}

/** A release that has its own folder, and is about to go live. */
export interface Candidate {
  release: Release;
  /** Whether it has never been live in this folder. */
  isNew: boolean;
  /** Reads the list of its files, which may have been lost. */
  manifest(): Promise<Manifest | undefined>;
}
