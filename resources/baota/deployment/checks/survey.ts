// Reads how a site stands.
import { readRunPath, readSite } from "../../sites/sites";
import type { Ledger } from "../ledger/format";
import { readLedger } from "../ledger/reading";
import type { Target } from "../target";

export interface Survey {
  running: boolean;
  runPath: string;
  ledger: Ledger | undefined;
}

/** `known` spares reading the ledger a second time. */
export async function survey(target: Target, known?: Pick<Survey, "ledger">): Promise<Survey> {
  const { api, site } = target;
  const [row, runPath, ledger] = await Promise.all([
    readSite(api, site.id),
    readRunPath(api, site.id),
    known ? known.ledger : readLedger(target),
  ]);
  return { running: row?.running ?? false, runPath, ledger };
}
