import { HostkitError, messageOf } from "../../../provider/errors";
import type { Target } from "./target";

/** The release itself is at fault, so another run starts it afresh. After any other failure, the next run resumes it. */
export class BadRelease extends HostkitError {
  constructor(message: string) {
    super("refused", message);
  }
}

/** A switch failed, and the site was seen to leave the release. */
export class SwitchedBack extends HostkitError {
  constructor(
    readonly reason: unknown,
    outcome: string,
  ) {
    super("refused", `${messageOf(reason)}\n${outcome}`);
  }
}

/** Names the first few of a long list. */
export function shortList(items: string[], most = 5): string {
  return items.toSorted().slice(0, most).join(", ") + (items.length > most ? `, and ${items.length - most} more` : "");
}

export class IncompleteFilesError extends HostkitError {
  constructor(work: string, faults: string[]) {
    super(
      "refused",
      `The panel reported success, but ${work} is incomplete: ${shortList(faults)}.\nCheck that the server's disk has room.`,
    );
  }
}

/** Tidying up after a failure must not hide that failure, nor have the deployment tried again. */
export async function tidyUp({ run }: Target, leftover: string, work: () => Promise<unknown>): Promise<void> {
  run.allowCleanUp();
  await work().catch((error: unknown) =>
    run.progress(`${leftover} is left for the next deployment to remove: ${messageOf(error)}`),
  );
}
