// Compares the files on the server with the record of them.
import { mapLimited } from "../../../provider/http/locks";
import { firstFew } from "../../../provider/text/lists";
import type { Entry } from "../files/reading";
import type { FileRecord, Ledger, Version } from "./ledger";
import type { RemoteFolder } from "./remote-folder";

export const IN_STEP = "in step";

/** Whether the file is this version. The API has no hashes, so a file of equal size but another time is downloaded. */
export async function holds(
  remote: RemoteFolder,
  path: string,
  entry: Entry | undefined,
  version: (Version & { modified?: string }) | undefined,
): Promise<boolean> {
  if (!entry || !version || entry.isFolder || entry.size !== version.size) return false;
  if (entry.modified !== "" && entry.modified === version.modified) return true;
  return (await remote.sha1(path, version.size)) === version.sha1;
}

/** Whether the file is still as we uploaded it, in a finished or an interrupted run. */
export async function isOurs(
  remote: RemoteFolder,
  { path, held, coming, found }: FileRecord,
  entry: Entry,
): Promise<boolean> {
  return (!found && (await holds(remote, path, entry, held))) || holds(remote, path, entry, coming);
}

export const wasInterrupted = ({ files }: Ledger): boolean => [...files.values()].some(({ coming }) => coming);

/** What a refresh reports. */
export async function statusOf(remote: RemoteFolder, ledger: Ledger): Promise<string> {
  if (wasInterrupted(ledger)) return "an update was cut short";
  const faults = { missing: new Array<string>(), changed: new Array<string>() };
  await mapLimited([...ledger.files.values()], 3, async ({ path, held }) => {
    const entry = await remote.entry(path);
    if (!(await holds(remote, path, entry, held))) faults[entry ? "changed" : "missing"].push(path);
  });
  const told = Object.entries(faults).filter(([, paths]) => paths.length > 0);
  return told.map(([fault, paths]) => `${fault}: ${firstFew(paths.sort(), 5)}`).join("; ") || IN_STEP;
}
