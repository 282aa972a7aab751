// The commands `backup` and `restore` for a MySQL database.
import type { BaotaClient } from "../../../provider/clients/baota";
import type { Commands, RestoreSource, Subject, Terminal, Waiter } from "../../../provider/declaration";
import { refuse } from "../../../provider/errors";
import { dumpScript, type Login, loginsOf, remedyFor, SERVER } from "../deployment/release/database-dumps";
import { RemoteFiles } from "../files/remote-files";
import { endOf } from "../server/output";
import { script } from "../server/script";
import { withPreparedDump } from "./prepared-dump";
import { findReleaseDump } from "./release-dumps";
import { findSaved, isSavedName, type Restore, runRestore, savingInWords } from "./restore-job";
import { download, upload } from "./transfer";
import { type Home, inWorkspace, requireRoom } from "./workspace";

export type DatabaseSubject = Subject<BaotaClient, unknown, Waiter & { prior: { name?: string | undefined } }>;

async function locate({ api, run }: DatabaseSubject): Promise<{ home: Home; login: Login }> {
  const { name = "" } = run.prior;
  const [login] = await loginsOf({ api }, [name], "The stack has the database");
  if (!login) return refuse(`The panel has no database ${name}.`);
  // No site's name starts with an underscore.
  const folder = `/www/backup/hostkit/_databases/${login.name}`;
  return { home: { api, files: new RemoteFiles(api), run, folder }, login };
}

async function backup(subject: DatabaseSubject, out: string, terminal: Terminal): Promise<void> {
  const { home, login } = await locate(subject);
  await inWorkspace(home, async (workspace) => {
    const { status, output } = await workspace.runJob(`the dump of ${login.name}`, dumpScript(login, workspace.file));
    if (status !== 0) {
      const said = endOf(output, 10) || "The dump was killed.";
      refuse(`The database ${login.name} could not be dumped.\n${said}\n${remedyFor(output, login.username)}`.trim());
    }
    if (output.trim()) home.run.warn(`the dump may lack something. The server said:\n${endOf(output, 10)}`);
    await download(workspace, out, terminal);
  });
}

function adviceFor(output: string, { username }: Login): string {
  if (output.includes("Unknown collation"))
    return "This server's MySQL lacks a collation of the dump. Replace it in the file, as with utf8mb4_unicode_ci.";
  if (output.includes("ERROR 1045")) return `Set the password of ${username} on the panel's Databases page.`;
  if (/ERROR (1044|1142|1227)/.test(output))
    return `A file is imported as ${username}, who may only change this database. Take that statement out.`;
  return remedyFor(output, username);
}

/** Only a dump that the server has made itself is imported as root, which keeps its definers. */
export function restoreOf(
  login: Login,
  dump: { file: string; isOurs: boolean; savesFirst: boolean },
  server = SERVER,
): Restore {
  return {
    subject: `the database ${login.name}`,
    savesFirst: dump.savesFirst,
    adviceFor: (output) => adviceFor(output, login),
    script: (savedFile) =>
      script("backups/restore-database", {
        DATABASE: login.name,
        OWN_USER: login.username,
        OWN_PASSWORD: login.password,
        SOURCE_FILE: dump.file,
        IS_OURS: dump.isOurs,
        SERVER: server,
        SAVE_SCRIPT: dumpScript(login, savedFile, server),
        SAVED_FILE: savedFile,
        SAVES_FIRST: dump.savesFirst,
      }),
  };
}

export async function restore(
  subject: DatabaseSubject,
  from: RestoreSource,
  terminal: Terminal,
): Promise<string | undefined> {
  const { home, login } = await locate(subject);
  const { savesFirst } = from;
  const confirm = (source: string): Promise<void> =>
    terminal.confirm(
      `replace everything in the database ${login.name} on ${home.api.host} with ${source}\n${savingInWords(savesFirst)}`,
    );
  if ("before" in from) {
    const { file, description } = isSavedName(from.before)
      ? { file: await findSaved(home, from.before), description: `what it held before ${from.before}.` }
      : await findReleaseDump(home, login.name, from.before);
    await confirm(description);
    return inWorkspace(home, (workspace) =>
      runRestore(workspace, restoreOf(login, { file, isOurs: true, savesFirst }), terminal),
    );
  }
  return withPreparedDump({ file: from.file, database: login.name }, terminal, async (dump) => {
    await requireRoom(home, (await dump.handle.stat()).size + dump.sqlBytes);
    await confirm(dump.otherName ? `${from.file}, a dump of ${dump.otherName}.` : `${from.file}.`);
    return inWorkspace(home, async (workspace) => {
      await upload(workspace, dump.handle, terminal);
      return runRestore(workspace, restoreOf(login, { file: workspace.file, isOurs: false, savesFirst }), terminal);
    });
  });
}

export const commands: Commands<DatabaseSubject> = { backup, restore };
