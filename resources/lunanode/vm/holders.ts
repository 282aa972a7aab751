// Deletes objects that a VM may still be using, and names the VMs that block the delete.
import type { LunanodeClient } from "../../../provider/clients/lunanode";
import type { Waiter } from "../../../provider/declaration";
import { HostkitError, isKind, refuse } from "../../../provider/errors";
import { mapLimited } from "../../../provider/http/locks";
import { time } from "../../../provider/http/time";
import { retryWhileBusy } from "../shared";
import { listVms, readVm, type VmInfo } from "./reading";

/** The engine may be deleting the VM in parallel, if the VM has no dependency on the object. This gives it time. */
const HEAD_START_MS = 10_000;

export type Holder = VmInfo & { id: string };

export interface Hold {
  /** Such as `The security group "web"`. */
  subject: string;
  region: string | undefined;
  holds(vm: Holder): boolean | Promise<boolean>;
  /** Tells the user how to free the object. */
  remedy: string;
}

async function holdersOf(api: LunanodeClient, { region, holds }: Hold): Promise<Holder[]> {
  const listed = (await listVms(api)).filter((vm) => vm.region === (region ?? vm.region));
  const found = await mapLimited(listed, 4, async ({ id }) => {
    const info = await readVm(api, id).catch((error: unknown) => {
      // The VM has been deleted since it was listed.
      if (!isKind(error, "refused")) throw error;
    });
    return info && (await holds({ ...info, id })) ? [{ ...info, id }] : [];
  });
  return found.flat();
}

function heldBy({ subject, remedy }: Hold, holders: Holder[]): string {
  const named = holders
    .slice(0, 10)
    .map(({ name, id, leaving, status }) => `"${name}" (${id}${leaving ? `, ${status}` : ""})`);
  return `${subject} is in use by the VM ${named.join(", ")}.\n${remedy}`;
}

/** Returns a check to poll. It throws, with `said` as a prefix, if a VM that is not being deleted uses the object. */
export function watchForHolders(api: LunanodeClient, hold: Hold): (said?: string) => Promise<void> {
  const started = time.now();
  return async (said = "") => {
    if (time.now() - started < HEAD_START_MS) return;
    const staying = (await holdersOf(api, hold)).filter(({ leaving }) => !leaving);
    if (staying.length > 0) refuse(said + heldBy(hold, staying));
  };
}

/** Rethrows a failed wait with the names of the VMs that use the object, including VMs that are being deleted. */
export async function blamingHolders(api: LunanodeClient, hold: Hold, error: unknown): Promise<never> {
  if (!isKind(error, "timeout", "refused")) throw error;
  const holders = await holdersOf(api, hold).catch((): Holder[] => []);
  if (holders.length === 0) throw error;
  const said = error.kind === "timeout" ? error.message.split("\n").slice(0, -1) : error.message.split("\n", 1);
  throw new HostkitError(error.kind, [...said, heldBy(hold, holders)].join("\n"), error.details);
}

export async function deleteUnlessHeld(
  api: LunanodeClient,
  run: Waiter,
  hold: Hold,
  send: () => Promise<unknown>,
): Promise<void> {
  const requireUnheld = watchForHolders(api, hold);
  const attempt = (): Promise<unknown> =>
    send().catch(async (error: unknown) => {
      if (isKind(error, "refused")) await requireUnheld(`${error.message.split("\n", 1).join()}\n`);
      throw error;
    });
  await retryWhileBusy(run, hold.subject.replace(/^The/, "the"), attempt).catch((error: unknown) =>
    blamingHolders(api, hold, error),
  );
}
