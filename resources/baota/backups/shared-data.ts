// The commands `backup` and `restore` for a deployment's shared data.
import { open } from "node:fs/promises";
import type { RestoreSource, Terminal } from "../../../provider/declaration";
import { refuse } from "../../../provider/errors";
import { sharedPath, sharedPaths, stateFolderOf } from "../deployment/layout";
import { Lock } from "../deployment/ledger/lock";
import { type DeploymentSubject, requireLive, targetFor } from "../deployment/operations/subject";
import type { Target } from "../deployment/target";
import { endOf } from "../server/output";
import { script, textOfScript } from "../server/script";
import { restore as restoreDatabase } from "./database";
import { checkArchive, sizeOfFile } from "./local-file";
import { findSaved, isSavedName, runRestore, savedNames, savingInWords } from "./restore-job";
import { download, upload } from "./transfer";
import { type Home, inWorkspace, requireRoom, type Workspace } from "./workspace";

function homeOf({ api, files, run, site }: Target): Home {
  return { api, files, run, folder: `${stateFolderOf(site)}/shared-data` };
}

async function pathsOf(target: Target): Promise<string[]> {
  const { live } = await requireLive(target);
  if (live.strategy === "releases" && live.shared.length > 0) return sharedPaths(live.shared);
  return refuse(`${target.site.name} has no shared data. It is what the deployment lists under shared.`);
}

function inputsFor({ site }: Target, paths: string[]): Record<string, string | string[]> {
  return { PROGRAM: textOfScript("backups/shared-data.py"), SHARED: sharedPath(site), PATHS: paths };
}

export async function backup(subject: DeploymentSubject, out: string, terminal: Terminal): Promise<void> {
  const target = targetFor(subject);
  const paths = await pathsOf(target);
  await inWorkspace(homeOf(target), async (workspace) => {
    const packing = script("backups/pack-shared", { ...inputsFor(target, paths), FILE: workspace.file });
    const { status, output } = await workspace.runJob("the shared data to be packed", packing);
    if (status !== 0)
      refuse(`The shared data of ${target.site.name} could not be packed.\n${endOf(output, 10) || "It was killed."}`);
    if (output.trim()) target.run.warn(`the server said:\n${endOf(output, 10)}`);
    await download(workspace, out, terminal);
  });
}

/** The database that `before` means, if it is a release, or the undoing of such a restore. Shared data has no copy of those. */
async function databaseMeantBy(before: string, home: Home, dumped: string[]): Promise<string | undefined> {
  const only = dumped.length === 1 ? dumped[0] : undefined;
  if (isSavedName(before)) return (await savedNames(home)).includes(before) ? undefined : only;
  return (
    only ?? refuse("--before RELEASE puts one database back. Give its name in the stack, and not the deployment's.")
  );
}

export async function restore(
  subject: DeploymentSubject,
  from: RestoreSource,
  terminal: Terminal,
): Promise<string | undefined> {
  const target = targetFor(subject);
  const { api, site } = target;
  const home = homeOf(target);
  const name = "before" in from && (await databaseMeantBy(from.before, home, subject.run.prior.backupDatabases ?? []));
  if (name) return restoreDatabase({ ...subject, run: { ...subject.run, prior: { name } } }, from, terminal);

  const paths = await pathsOf(target);
  const { savesFirst } = from;
  const confirm = (source: string): Promise<void> =>
    terminal.confirm(
      `replace the shared data of ${site.name} (${paths.join(", ")}) with ${source}.\n` +
        `Files that are not in it are deleted. ${savingInWords(savesFirst)}`,
    );
  const restoreFrom = (workspace: Workspace, file: string): Promise<string | undefined> =>
    Lock.hold(target, async () => {
      // A release may have gone live while we asked or uploaded.
      const inputs = { ...inputsFor(target, await pathsOf(target)), SOURCE_FILE: file, SAVES_FIRST: savesFirst };
      const scriptFor = (saved: string): string => script("backups/restore-shared", { ...inputs, SAVED_FILE: saved });
      return runRestore(
        workspace,
        { subject: `the shared data of ${site.name}`, savesFirst, script: scriptFor },
        terminal,
      );
    });

  if ("before" in from) {
    const saved = await findSaved(home, from.before);
    await confirm(`what it was before ${from.before}`);
    return inWorkspace(home, (workspace) => restoreFrom(workspace, saved));
  }
  await requireRoom({ api, folder: site.path }, (await checkArchive(from.file, terminal)) + sizeOfFile(from.file));
  await confirm(from.file);
  return inWorkspace(home, async (workspace) => {
    const handle = await open(from.file);
    await upload(workspace, handle, terminal).finally(() => handle.close());
    return restoreFrom(workspace, workspace.file);
  });
}
