// An SQLite database that is in use cannot be copied: its latest rows are in a file beside it, and more keep coming.
import { refuse } from "../../../../provider/errors";
import type { Listing, RemoteEntry } from "../../files/listing";
import { endOf } from "../../server/output";
import { script, textOfScript } from "../../server/script";
import { runTasks } from "../../server/tasks";
import { shortList } from "../errors";
import type { Target } from "../target";

const LOGS = ["-wal", "-journal"];
const USUAL_NAME = /\.(sqlite3?|s3db|db3?)$/i;

/** The paths that are databases by their name, or by the log beside them. */
export function databasesIn(tree: Listing): string[] {
  const isDatabase = (path: string): boolean => USUAL_NAME.test(path) || LOGS.some((log) => tree.has(path + log));
  return [...tree].flatMap(([path, { folder }]) => (!folder && isDatabase(path) ? path : []));
}

export function filesOfDatabases(databases: string[]): Set<string> {
  return new Set(databases.flatMap((path) => ["", "-shm", ...LOGS].map((ending) => path + ending)));
}

export interface Move {
  from: string;
  to: string;
  entry: RemoteEntry | undefined;
}

/** Returns false if the panel allows no commands and the databases are at rest, so that a copy has to do. */
export async function moveDatabases({ shell, files, run }: Target, moves: Move[]): Promise<boolean> {
  if (moves.length === 0) return true;
  const names = shortList(moves.map(({ from }) => from));
  const refuseToShare = (obstacle: string): never =>
    refuse(
      `${names} may be in use, and cannot be shared whole:\n${obstacle}\nNo command was run, and the site stays as it is. ` +
        `Stop the application, move each database with its -wal and -shm files to ${shortList(moves.map(({ to }) => to))}, and run again.`,
    );
  let isMoved = true;
  run.progress(`moving ${names} to shared data. The live site goes on using it there`);
  await runTasks(shell, "the databases to be moved", [
    {
      script: script("move-databases", {
        PROGRAM: textOfScript("move-databases.py"),
        MOVES: moves.flatMap(({ from, to }) => [from, to]),
      }),
      read: (output) => void (output.trim() && refuseToShare(endOf(output, 3))),
      async byCalls() {
        const logs = moves.flatMap(({ from, entry }) => LOGS.map((log) => files.stat((entry?.link ?? from) + log)));
        if ((await Promise.all(logs)).some(Boolean)) refuseToShare("  The panel does not allow commands.");
        run.warn(`without commands, ${names} can only be copied. Rows written before the switch stay in the old copy`);
        isMoved = false;
      },
    },
  ]);
  return isMoved;
}
