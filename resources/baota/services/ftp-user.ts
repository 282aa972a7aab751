import { z } from "zod";
import { baotaApi } from "../../../provider/clients/baota";
import { flag, text, textOrEmpty } from "../../../provider/clients/replies";
import { defineObject, inPlace, lasting, line, remark, replaces, secretOutput } from "../../../provider/declaration";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { unescapeHtml } from "../../../provider/text/html";
import { generatePassword } from "../../shared/database";
import { serverPath } from "../files/paths";
import { readTable } from "../tables";
import { panelPassword } from "./password";

const row = z.object({ id: text, name: text, password: textOrEmpty, path: text, status: flag, ps: textOrEmpty });

const ftpUser = defineObject({
  type: "baota:FtpUser",
  api: baotaApi,
  evidence: "recorded",
  inputs: {
    /** The login name. */
    username: replaces(line(32).regex(/^\w{3,}$/, "must be three or more letters, digits or underscores")),
    /** Generated if omitted. */
    password: inPlace(panelPassword.optional(), { secret: true }),
    /** The folder that the user is confined to. The panel makes it, and gives it to the web server's user. */
    path: replaces(serverPath),
    /** True by default. */
    enabled: inPlace(z.boolean().default(true)),
    /** The note in the panel's list. */
    remark: inPlace(remark().optional()),
  },
  outputs: {
    /** The user's password. */
    password: secretOutput<string>(lasting),
  },
  identity: ["username"],

  list: async (api) =>
    (await readTable(api, "ftps", row)).map(({ id, name, password, path, status, ps }) => ({
      id,
      username: name,
      password: unescapeHtml(password),
      path: path.replace(/(?<=.)\/+$/, ""),
      enabled: status,
      remark: unescapeHtml(ps),
    })),

  async create(api, { username, password = generatePassword(), path, remark }, run) {
    run.learn({ password });
    await api.send("ftp/AddUser", { ftp_username: username, ftp_password: password, path, ps: remark || username });
  },

  async converge(api, { id, username }, { password, enabled, remark }, { changed }) {
    if (changed("password"))
      await api.send("ftp/SetUserPassword", { id, ftp_username: username, new_password: password });
    if (changed("enabled")) await api.send("ftp/SetStatus", { id, username, status: Number(enabled) });
    if (changed("remark")) await api.send("data/setPs", { table: "ftps", id, ps: remark });
  },

  delete: (api, { id, username }) => api.send("ftp/DeleteUser", { id, username }),
});

/**
 * An FTP login. The panel needs Pure-FTPd installed. Deleting it keeps its folder.
 *
 * @example
 * ```ts
 * const designer = new baota.FtpUser("designer", {
 *   username: "designer",
 *   path: "/www/wwwroot/shop.example.com/shared",
 * });
 * export const ftpPassword = designer.password;
 * ```
 *
 * @importId `designer`: the user's login name or number.
 */
export class FtpUser extends resourceClass(ftpUser) {}
export type FtpUserArgs = ArgsOf<typeof ftpUser>;
