// What every command starts from: the site, and the deployment as the last `up` declared it.
import type { BaotaClient } from "../../../../provider/clients/baota";
import type { Subject, Waiter } from "../../../../provider/declaration";
import { refuse } from "../../../../provider/errors";
import type { SitePlace } from "../../sites/sites";
import type { Ledger, Release } from "../ledger/format";
import { readLedger } from "../ledger/reading";
import { targetOf } from "../open-target";
import type { Arguments } from "../spec";
import type { Target } from "../target";

export type DeploymentSubject = Subject<
  BaotaClient,
  unknown,
  Waiter & { parent: SitePlace; prior: Arguments & { exclude?: string[] | undefined }; memo: { release?: string } }
>;

export const targetFor = ({ api, run }: DeploymentSubject): Target =>
  targetOf(api, { ...run, parent: run.parent, memo: {} }, run.prior.exclude);

export async function requireLive(target: Target): Promise<{ ledger: Ledger; live: Release }> {
  const ledger = await readLedger(target);
  const [live] = ledger?.releases ?? [];
  return ledger && live ? { ledger, live } : refuse(`Nothing is deployed to ${target.site.name}. Run \`pulumi up\`.`);
}
