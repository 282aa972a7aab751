// Dumps made before a release's commands. The panel's own backup loses triggers, and fails on a view.
import { z } from "zod";
import { text, textOrEmpty } from "../../../../provider/clients/replies";
import { HostkitError, refuse } from "../../../../provider/errors";
import { operations } from "../../../../provider/http/operation";
import { unescapeHtml } from "../../../../provider/text/html";
import { suggest } from "../../../../provider/text/suggest";
import { endOf } from "../../server/output";
import { quote, script } from "../../server/script";
import { readTable } from "../../tables";
import { runJob, secondsAllowed } from "../jobs";
import { backupPath } from "../layout";
import type { Target } from "../target";

const MYSQL_BIN = "/www/server/mysql/bin";

const row = z.object({ name: text, username: text, password: textOrEmpty, sid: textOrEmpty, type: textOrEmpty });
export type Login = Pick<z.output<typeof row>, "name" | "username" | "password">;

export async function loginsOf({ api }: Target, names: string[]): Promise<Login[]> {
  const rows = names.length > 0 ? await readTable(api, "databases", row) : [];
  return names.map((wanted) => {
    const found = rows.find(({ name }) => name.toLowerCase() === wanted);
    const unfit = (reason: string): never => refuse(`backupDatabases names ${wanted}, ${reason}`);
    if (!found)
      return unfit(
        `which the panel does not have. ${suggest(
          wanted,
          rows.map(({ name }) => name),
        )}`,
      );
    if (!["", "0"].includes(found.sid) || !/^(mysql)?$/i.test(found.type))
      unfit("which is not in this server's own MySQL.");
    if (!found.password) unfit("whose password the panel does not know.\nSet one in the panel's list of databases.");
    const password = unescapeHtml(found.password);
    operations.getStore()?.secrets.push(password);
    return { name: found.name, username: found.username, password };
  });
}

const dumpPath = ({ site }: Target, attempt: string, name: string): string =>
  `${backupPath(site, attempt)}/${name}.sql.gz`;

function scriptOf({ name, username, password }: Login, file: string): string {
  const option = (value: string): string => `"${value.replace(/[\\"]/g, "\\$&")}"`;
  return script("dump-database", {
    DATABASE: name,
    LOGIN_OPTIONS: `[client]\nuser=${option(username)}\npassword=${option(password)}\n`,
    DUMP_FILE: file,
    MYSQL_BIN,
    TIME_LIMIT: secondsAllowed(),
  });
}

export async function backUpDatabases(target: Target, logins: Login[], attempt: string): Promise<void> {
  for (const [at, login] of logins.entries()) {
    const file = dumpPath(target, attempt, login.name);
    const job = { name: `${attempt}-dump-${at}`, script: scriptOf(login, file), what: `the dump of ${login.name}` };
    const { status, output } = await runJob(target, "backupDatabases", job);
    if (status === 0) {
      target.run.progress(`backed up ${login.name} to ${file}`);
      continue;
    }
    await target.files.remove(target.shell.folderOf(job.name), "folder");
    throw new HostkitError(
      "refused",
      `The database ${login.name} could not be backed up, so no command was run.\n${endOf(output, 10) || "The dump was killed."}`,
    );
  }
}

/** Restoring loses what visitors have written since, so that is always a person's decision. */
export function howToRestore(target: Target, logins: Login[], attempt: string): string {
  // As root, since only root may restore a view or a trigger that root defined.
  const lines = logins.map(
    ({ name }) => `  gunzip < ${quote(dumpPath(target, attempt, name))} | ${MYSQL_BIN}/mysql -u root -p`,
  );
  const lead =
    "No database was restored. To go back to before the commands, and lose what was written since, run this in the " +
    "panel's terminal, with the root password from its Databases page:";
  return lines.length > 0 ? `\n${lead}\n${lines.join("\n")}` : "";
}
