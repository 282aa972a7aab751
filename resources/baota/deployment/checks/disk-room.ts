import { type Manifest, sizeInWords } from "../../../../provider/bundle/manifest";
import { refuse } from "../../../../provider/errors";
import { diskOf } from "../../server/facts";
import { stateFolderOf } from "../layout";
import type { Target } from "../target";

const BLOCK_BYTES = 4096;

/** `archiveBytes` go to the ledger's folder, which may be on another disk than the site. */
export async function requireRoom({ api, site }: Target, manifest: Manifest, archiveBytes: number): Promise<void> {
  const [disk, archiveDisk] = await Promise.all([diskOf(api, site.path), diskOf(api, stateFolderOf(site))]);
  let bytes = disk?.mount === archiveDisk?.mount ? archiveBytes : 0;
  manifest.forEach(({ size }) => (bytes += Math.max(1, Math.ceil(size / BLOCK_BYTES)) * BLOCK_BYTES));
  const lacks = (needed: string, free: string, mount: string): void =>
    refuse(
      `The release needs ${needed} on ${mount}, and only ${free} are free. Nothing was deployed.\n` +
        "Free some. Look in the panel's recycle bin too, where pulumi-hostkit 0.2.0 and earlier left pruned releases.",
    );
  if (disk && bytes > disk.freeBytes) lacks(sizeInWords(bytes), sizeInWords(disk.freeBytes), disk.mount);
  if (disk && manifest.size > disk.freeEntries) lacks(`${manifest.size} inodes`, `${disk.freeEntries}`, disk.mount);
  if (archiveDisk && archiveBytes > archiveDisk.freeBytes)
    lacks(sizeInWords(archiveBytes), sizeInWords(archiveDisk.freeBytes), archiveDisk.mount);
}
