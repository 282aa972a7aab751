// The panel's calls delete into its recycle bin, which frees nothing. This takes out again what we have put there.
import { z } from "zod";
import type { BaotaClient } from "../../../provider/clients/baota";
import { number, text } from "../../../provider/clients/replies";

const MOST_LISTED = 100_000;

const items = z.array(z.object({ rname: text, time: number })).default([]);
/** Baota gives one `list`, and aaPanel `dirs` and `files`. `status` says whether the bin is on. */
const bin = z.object({ status: z.boolean(), list: items, dirs: items, files: items });

const deleted = new WeakMap<BaotaClient, string[]>();

export function noteDeleted(api: BaotaClient, path: string): void {
  deleted.set(api, [...(deleted.get(api) ?? []), path]);
}

/** The owner may once have deleted the same path, so each of our deletions takes out only the latest item of its name. */
export async function purgeDeleted(api: BaotaClient): Promise<void> {
  const paths = deleted.get(api);
  if (!paths) return;
  deleted.delete(api);
  const { status, list, dirs, files } = await api.send(
    "files/Get_Recycle_bin",
    { type: "all", limit: MOST_LISTED },
    bin,
  );
  const held = status ? [...list, ...dirs, ...files].sort((a, b) => b.time - a.time) : [];
  for (const path of paths) {
    // Baota names the path with its links resolved, which may lengthen its start.
    const at = held.findIndex(({ rname }) => rname.replace(/_t_[\d.]+$/, "").endsWith(path.replaceAll("/", "_bt_")));
    for (const { rname } of at < 0 ? [] : held.splice(at, 1)) await api.send("files/Del_Recycle_bin", { path: rname });
  }
}
