// Deletes that VMs stand in the way of.
import type { LunanodeClient } from "../../../provider/clients/lunanode";
import type { Waiter } from "../../../provider/declaration";
import { isKind, refuse } from "../../../provider/errors";
import { mapLimited } from "../../../provider/http/locks";
import { time } from "../../../provider/http/time";
import { whenFree } from "../shared";
import { listVms, readVm, type VmInfo } from "./reading";

/** A VM that names the object as plain text does not depend on it, so the engine deletes both at once. */
const HEAD_START_MS = 10_000;

export type Holder = VmInfo & { id: string };

export interface Hold {
  /** Such as `The security group "web"`. */
  subject: string;
  region: string | undefined;
  holds(vm: Holder): boolean | Promise<boolean>;
  /** The edit that frees it. */
  remedy: string;
}

async function stayingHolders(api: LunanodeClient, { region, holds }: Hold): Promise<Holder[]> {
  const listed = (await listVms(api)).filter((vm) => vm.region === (region ?? vm.region));
  const found = await mapLimited(listed, 4, async ({ id }) => {
    const info = await readVm(api, id).catch((error: unknown) => {
      // It has gone since it was listed.
      if (!isKind(error, "refused")) throw error;
    });
    return info && !info.leaving && (await holds({ ...info, id })) ? [{ ...info, id }] : [];
  });
  return found.flat();
}

/** Gives a check to make while waiting. It throws once a VM that is not on its way out holds the object. */
export function watchForHolders(api: LunanodeClient, hold: Hold): () => Promise<void> {
  const started = time.now();
  return async () => {
    const holders = time.now() - started < HEAD_START_MS ? [] : await stayingHolders(api, hold);
    if (holders.length === 0) return;
    const named = holders.slice(0, 10).map(({ name, id }) => `"${name}" (${id})`);
    refuse(`${hold.subject} is in use by the VM ${named.join(", ")}.\n${hold.remedy}`);
  };
}

export async function deleteUnlessHeld(
  api: LunanodeClient,
  run: Waiter,
  hold: Hold,
  send: () => Promise<unknown>,
): Promise<void> {
  const requireUnheld = watchForHolders(api, hold);
  await whenFree(run, hold.subject.replace(/^The/, "the"), () =>
    send().catch(async (error: unknown) => {
      if (isKind(error, "refused")) await requireUnheld();
      throw error;
    }),
  );
}
