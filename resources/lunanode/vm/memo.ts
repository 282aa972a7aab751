// What a VM remembers from one operation to the next.
import { z } from "zod";
import { type MemoOf, oneOf } from "../../../provider/declaration";

export const powerState = oneOf("running", "stopped", "shelved");

export const vmMemo = {
  imageId: z.string(),
  /** The address that the program last gave. */
  suppliedIp: z.string(),
  /** The address that came with the VM. */
  ownIp: z.string(),
  /** We created the VM, and have not yet seen it online with its address. */
  booting: z.boolean(),
  /** The state to go back to after a resize. */
  resumeAs: powerState,
};

export type VmMemo = MemoOf<typeof vmMemo>;
