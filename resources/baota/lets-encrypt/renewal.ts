// One daily job renews all of a panel's certificates. Ordering or installing one does not add it.
import { z } from "zod";
import type { BaotaClient } from "../../../provider/clients/baota";
import { flag, textOrEmpty } from "../../../provider/clients/replies";
import { HostkitError } from "../../../provider/errors";

const jobs = z.array(z.object({ sBody: textOrEmpty, status: flag }));

export function isRenewalScript(script: string): boolean {
  return /^\S+ -u \/www\/server\/panel\/class\/acme_v2\.py --renew(_v\d+)?=1$/.test(script.trim());
}

export async function isRenewalScheduled(api: BaotaClient): Promise<boolean> {
  return (await api.send("crontab/GetCrontab", {}, jobs)).some(({ sBody, status }) => status && isRenewalScript(sBody));
}

export async function scheduleRenewal(api: BaotaClient): Promise<void> {
  // This call adds or enables the job as a side effect. The reply holds the account's key, so it is not read.
  await api.send("acme/get_account_info");
  if (await isRenewalScheduled(api)) return;
  throw new HostkitError(
    "refused",
    "The certificate is installed, but the panel did not schedule its renewal.\n" +
      "Switch automatic renewal on in the panel's SSL settings, and run `pulumi up` again.",
  );
}
