import { z } from "zod";
import { refuse } from "../../../../provider/errors";
import { ledgerPath } from "../layout";
import type { Target } from "../target";
import { FORMAT, type Ledger, ledgerSchema } from "./format";

export async function readLedger(target: Target): Promise<Ledger | undefined> {
  const text = await target.files.readText(ledgerPath(target.site));
  if (text === undefined) return undefined;
  let stored: unknown;
  try {
    stored = JSON.parse(text);
  } catch {
    // It is reported with any other damage below.
  }
  const format = z.object({ format: z.number() }).safeParse(stored).data?.format ?? FORMAT;
  if (format > FORMAT)
    refuse(`This site was deployed by a newer pulumi-hostkit (format ${format}). Upgrade pulumi-hostkit.`);
  const ledger = ledgerSchema.safeParse(stored).data;
  if (!ledger)
    refuse(`${ledgerPath(target.site)} is damaged.\nDelete it in the panel; the next deployment then starts afresh.`);
  return ledger.path === target.site.path ? ledger : undefined;
}
