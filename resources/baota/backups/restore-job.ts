// Runs a restore on the server, where it first saves what is there, and tells how it ended.
import type { Terminal } from "../../../provider/declaration";
import { HostkitError, messageOf, refuse } from "../../../provider/errors";
import { time } from "../../../provider/http/time";
import { timeForNames } from "../../../provider/text/times";
import { suggest } from "../../../provider/text/suggest";
import { endOf } from "../server/output";
import type { Home, Workspace } from "./workspace";

/** The exit codes of `scripts/backups/lib.sh`. Any other leaves open how far the restore came. */
const UNCHANGED = 10;
const PUT_BACK = 11;
const NOT_SAVED = 12;

export const savingInWords = (savesFirst: boolean): string =>
  savesFirst ? "What is there now is saved first." : "What is there now is NOT saved, so this cannot be undone.";

export const isSavedName = (name: string): boolean => name.startsWith("restore-");

export async function savedNames({ files, folder }: Home): Promise<string[]> {
  return [...((await files.list(`${folder}/saved`))?.keys() ?? [])].map((file) => file.replace(/\.gz$/, ""));
}

/** The file with what an earlier restore has overwritten. */
export async function findSaved(home: Home, name: string): Promise<string> {
  const names = await savedNames(home);
  if (!names.includes(name)) refuse(`The server keeps no copy from before ${name}. ${suggest(name, names)}`);
  return `${home.folder}/saved/${name}.gz`;
}

export interface Restore {
  /** What is restored, as a message names it. */
  subject: string;
  savesFirst: boolean;
  script(savedFile: string): string;
  adviceFor?(output: string): string;
}

/** Returns the name under which the earlier contents are kept, if they are. */
export async function runRestore(
  workspace: Workspace,
  restore: Restore,
  terminal: Terminal,
): Promise<string | undefined> {
  const { run, folder, runJob } = workspace;
  const { subject, savesFirst } = restore;
  const name = `restore-${timeForNames(time.now())}`;
  const wayBack = savesFirst ? `To go back, run restore with --before ${name}.` : "Nothing was saved.";
  const goesOn = `The restore goes on at the server. ${wayBack}`;
  terminal.onInterrupt(() => run.progress(`${goesOn} Press Ctrl-C again to stop waiting.`));
  run.progress(savesFirst ? `saving ${subject} as it is, and restoring it` : `restoring ${subject}`);
  const { status, output } = await runJob("the restore", restore.script(`${folder}/saved/${name}.gz`)).catch(
    (error: unknown) => {
      throw new HostkitError("garbled", `${messageOf(error)}\nIf it has begun: ${goesOn}`);
    },
  );
  if (status === 0) {
    if (output.trim()) run.warn(`the server said:\n${endOf(output, 10)}`);
    return savesFirst ? name : undefined;
  }
  let outcome = `The restore broke off, and ${subject} may be incomplete. ${wayBack}`;
  if (status === UNCHANGED) outcome = `The restore could not begin, so ${subject} is unchanged.`;
  if (status === NOT_SAVED)
    outcome = `Saving ${subject} failed, so it is unchanged. To restore it without a way back, pass --no-save.`;
  if (status === PUT_BACK) outcome = `The restore failed, so ${subject} was put back as it was just before.`;
  const lines = [outcome, endOf(output, 10), restore.adviceFor?.(output)];
  throw new HostkitError("refused", lines.filter(Boolean).join("\n"));
}
