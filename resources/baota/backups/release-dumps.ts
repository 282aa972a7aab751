// Finds the dump that `backupDatabases` made before a release. A database does not know its sites, so all are asked.
import { refuse } from "../../../provider/errors";
import { mapLimited } from "../../../provider/http/locks";
import { suggest } from "../../../provider/text/suggest";
import { backupPath } from "../deployment/layout";
import type { Ledger } from "../deployment/ledger/format";
import { readLedger } from "../deployment/ledger/reading";
import { targetOf } from "../deployment/open-target";
import { listSites, type SiteRow } from "../sites/sites";
import type { Home } from "./workspace";

interface Dump {
  site: string;
  /** Nothing once the release is no longer kept. */
  release: string | undefined;
  /** Its folder, whose name starts with the time. */
  attempt: string;
  file: string;
}

function releaseOf({ releases, backups = [], lastCommands }: Ledger, attempt: string): string | undefined {
  return backups.includes(attempt) ? lastCommands : releases.find((kept) => kept.backups?.includes(attempt))?.id;
}

async function dumpsOf({ api, files, run }: Home, site: SiteRow, database: string): Promise<Dump[]> {
  const attempts = [...((await files.list(backupPath(site)))?.keys() ?? [])].sort();
  if (attempts.length === 0) return [];
  const ledger = await readLedger(targetOf(api, { ...run, parent: { ...site, aka: [] }, memo: {} }));
  const dumps = await mapLimited(attempts, 4, async (attempt) => {
    const file = `${backupPath(site, attempt)}/${database}.sql.gz`;
    const release = ledger && releaseOf(ledger, attempt);
    return (await files.stat(file)) ? [{ site: site.name, release, attempt, file }] : [];
  });
  return dumps.flat();
}

const timeOf = ({ attempt }: Dump): string =>
  attempt.replace(/^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)Z.*/, "$1-$2-$3 $4:$5:$6 UTC");

/** `wanted` is a release or one attempt. Of several attempts the first counts, since a later one follows a failed migration. */
export async function findReleaseDump(
  home: Home,
  database: string,
  wanted: string,
): Promise<{ file: string; description: string }> {
  const all = (await mapLimited(await listSites(home.api), 4, (site) => dumpsOf(home, site, database))).flat();
  const [first, ...later] = all
    .filter(({ release, attempt }) => release === wanted || attempt === wanted)
    .sort((a, b) => a.attempt.localeCompare(b.attempt));
  if (!first) {
    const known = [...new Set(all.map(({ release, attempt }) => release ?? attempt))];
    const advice = known.length > 0 ? suggest(wanted, known) : "A deployment makes them with backupDatabases.";
    return refuse(`The server has no dump of ${database} from before ${wanted}. ${advice}`);
  }
  const others = later.map((dump) => `\nA later attempt has a dump of ${timeOf(dump)}: --before ${dump.attempt}`);
  const description = `its dump of ${timeOf(first)}, from before ${wanted} of ${first.site}.${others.join("")}`;
  return { file: first.file, description };
}
