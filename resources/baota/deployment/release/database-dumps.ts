// Dumps made before a release's commands. The panel's own backup loses triggers, and fails on a view.
import { z } from "zod";
import { text, textOrEmpty } from "../../../../provider/clients/replies";
import { HostkitError, refuse } from "../../../../provider/errors";
import { operations } from "../../../../provider/http/operation";
import { unescapeHtml } from "../../../../provider/text/html";
import { suggest } from "../../../../provider/text/suggest";
import { endOf, masked } from "../../server/output";
import { quote, script } from "../../server/script";
import { readTable } from "../../tables";
import { runJob, secondsAllowed } from "../jobs";
import { backupPath } from "../layout";
import type { Target } from "../target";

export const SERVER = "/www/server";
/** The line by which the script says that it fell back to the database's own user, and why. */
const NOT_AS_ROOT = /^Not as root: (.*)/m;
const SET_ROOT = "Set the root password on the panel's Databases page, so that the dump can run as root.";

const row = z.object({ name: text, username: text, password: textOrEmpty, sid: textOrEmpty, type: textOrEmpty });
export type Login = Pick<z.output<typeof row>, "name" | "username" | "password">;

export async function loginsOf(
  { api }: Pick<Target, "api">,
  names: string[],
  lead = "backupDatabases names",
): Promise<Login[]> {
  const rows = names.length > 0 ? await readTable(api, "databases", row) : [];
  return names.map((wanted) => {
    const found = rows.find(({ name }) => name.toLowerCase() === wanted);
    const unfit = (reason: string): never => refuse(`${lead} ${wanted}, ${reason}`);
    if (!found)
      return unfit(
        `which the panel does not have. ${suggest(
          wanted,
          rows.map(({ name }) => name),
        )}`,
      );
    if (!["", "0"].includes(found.sid) || !/^(mysql)?$/i.test(found.type))
      unfit("which is not in this server's own MySQL.");
    const password = unescapeHtml(found.password);
    if (password) operations.getStore()?.secrets.push(password);
    return { name: found.name, username: found.username, password };
  });
}

const dumpPath = ({ site }: Target, attempt: string, name: string): string =>
  `${backupPath(site, attempt)}/${name}.sql.gz`;

export function dumpScript({ name, username, password }: Login, file: string, server = SERVER): string {
  return script("dump-database", {
    DATABASE: name,
    OWN_USER: username,
    OWN_PASSWORD: password,
    DUMP_FILE: file,
    SERVER: server,
    TIME_LIMIT: secondsAllowed(),
  });
}

/** What would let a failed dump pass. Root needs no grant, so this has words only for a dump as the database's own user. */
export function remedyFor(output: string, username: string): string {
  if (!NOT_AS_ROOT.test(output)) return "";
  const grant = (right: string): string => `GRANT ${right} TO '${username}'@'localhost'`;
  if (output.includes("to SHOW CREATE")) {
    const older = grant("SELECT ON mysql.proc");
    return `${SET_ROOT} Or let its user read every routine: ${grant("SHOW_ROUTINE ON *.*")}, or on MySQL 5.7 and MariaDB, ${older}.`;
  }
  if (output.includes("RELOAD")) return `${SET_ROOT} Or run ${grant("RELOAD ON *.*")}.`;
  if (output.includes(`Access denied for user '${username}'`))
    return `${SET_ROOT} Or set the password of ${username} there, and check its grants.`;
  return SET_ROOT;
}

export async function backUpDatabases(target: Target, logins: Login[], attempt: string): Promise<void> {
  for (const [at, login] of logins.entries()) {
    const file = dumpPath(target, attempt, login.name);
    const job = { name: `${attempt}-dump-${at}`, script: dumpScript(login, file), what: `the dump of ${login.name}` };
    const { status, output } = await runJob(target, "backupDatabases", job);
    if (status === 0) {
      target.run.progress(`backed up ${login.name} to ${file}`);
      const reason = NOT_AS_ROOT.exec(output)?.[1];
      if (reason) {
        target.run.warn(
          `${login.name} was dumped as its own user, and so has only what that user may see. ${SET_ROOT} The obstacle: ${masked(reason)}`,
        );
      }
      continue;
    }
    await target.files.remove(target.shell.folderOf(job.name), "folder");
    throw new HostkitError(
      "refused",
      [
        `The database ${login.name} could not be backed up, so no command was run.`,
        endOf(output, 10) || "The dump was killed.",
        remedyFor(output, login.username),
      ]
        .filter(Boolean)
        .join("\n"),
    );
  }
}

/**
 * Only root may restore what another user defined. With a binary log, even root is refused a function that is not
 * declared deterministic, and by then the database has been dropped. So the server trusts functions meanwhile.
 */
export function restoreCommand(file: string, server = SERVER): string {
  const trust = "log_bin_trust_function_creators";
  const sql = `echo 'SET @was=@@${trust}, GLOBAL ${trust}=1;'; gunzip < ${quote(file)}; echo 'SET GLOBAL ${trust}=@was;'`;
  return `(${sql}) | ${server}/mysql/bin/mysql -u root -p --max-allowed-packet=1G`;
}

/** Restoring loses what visitors have written since, so that is always a person's decision. */
export function howToRestore(target: Target, logins: Login[], attempt: string): string {
  const lines = logins.map(({ name }) => `  ${restoreCommand(dumpPath(target, attempt, name))}`);
  const lead =
    "No database was restored. To go back to before the commands, and lose what was written since:\n" +
    `  npx pulumi-hostkit restore DATABASE --before ${attempt}\n` +
    "For a database that is not in the stack, use the panel's terminal and the root password from its Databases page:";
  return lines.length > 0 ? `\n${lead}\n${lines.join("\n")}` : "";
}
