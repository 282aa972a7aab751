import { z } from "zod";
import { panelicaApi, type PanelicaClient } from "../../../provider/clients/panelica";
import { optionalNumber, text } from "../../../provider/clients/replies";
import { defineObject, ignoringCase, lasting, line, output, reference, replaces } from "../../../provider/declaration";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { convergePassword, firstPassword, passwordArgument, passwordOutput } from "../password";
import { accounts, maybeText } from "../places";
import { rejectResult, route } from "../requests";
import { asAsked, createPrefixed, innerPath, pathInside, withoutOwner } from "../stored-names";

const row = z.object({
  id: text,
  user_id: text,
  ftp_username: text,
  home_directory: maybeText,
  quota_mb: optionalNumber,
});

async function listLogins(api: PanelicaClient, accountId: string): Promise<z.output<typeof row>[]> {
  return (await api.list("/ftp-accounts", row)).filter(({ user_id }) => user_id === accountId);
}

const ftpAccount = defineObject({
  type: "panelica:FtpAccount",
  api: panelicaApi,
  evidence: "other clients",
  inputs: {
    /** The username or id of the hosting account. */
    account: replaces(reference, ignoringCase),
    /** The login name. The panel may put a prefix before it, which the output of this name then has. */
    username: replaces(line(64).regex(/^\w[\w.@-]*$/, "may hold only letters, digits and _ . @ -"), {
      ...ignoringCase,
      exclusive: true,
    }),
    /** At least 8 characters. Generated if omitted. */
    password: passwordArgument,
    /** The folder that it is confined to, inside the account's home, such as `/example.com`. A new one gets all of it. */
    path: replaces(innerPath.optional(), { vendorDefault: "/", emptyMeansAnyone: true }),
    /** How much it may store. */
    quotaMb: replaces(z.int().positive().optional()),
  },
  outputs: {
    ...passwordOutput,
    /** The name to log in with, with any prefix that the panel adds. */
    username: output<string>(lasting),
  },
  parent: { argument: "account", is: accounts },
  identity: ["username"],
  memo: { username: z.string(), path: z.string() },

  list: async (api, account) =>
    (await listLogins(api, account.id)).map(({ id, ftp_username: username, home_directory: home, quota_mb }) => ({
      id,
      username,
      path: home === undefined ? undefined : pathInside(home, account.name),
      quotaMb: quota_mb === 0 ? null : quota_mb,
      aka: { username: withoutOwner(username, account.name) },
    })),

  supplement: async (_api, { username, path = "", aka }, context) => ({
    aka: {
      username: [...aka.username, ...asAsked(username, "username", context)],
      path: asAsked(path, "path", context),
    },
  }),

  create(api, { username, path, quotaMb }, run) {
    const user_id = run.parent.id;
    // The vendor's own clients disagree on the key of the folder.
    const folder = { home_directory: path, directory: path };
    const body = { user_id, ftp_username: username, password: firstPassword(run), quota_mb: quotaMb, ...folder };
    return createPrefixed(
      () => listLogins(api, user_id),
      ["ftp_username", username],
      () => api.send("POST", "/ftp-accounts", { body }),
    );
  },

  async converge(api, live, { path }, run) {
    const self = route`/ftp-accounts/${live.id}`;
    // If the panel ignored the folder, the login would have access to the whole home.
    if (run.changed("path"))
      await rejectResult(api, self, run, `The panel gave the login the path ${live.path}, and not ${path}.`);
    await convergePassword(api, self, run);
  },

  delete: (api, { id }) => api.send("DELETE", route`/ftp-accounts/${id}`),
});

/**
 * An FTP login to an account's files.
 *
 * @example
 * ```ts
 * const designer = new panelica.FtpAccount("designer", {
 *   account: "shop",
 *   username: "designer",
 *   path: "/example.com",
 * });
 * export const ftpLogin = { username: designer.username, password: designer.password };
 * ```
 *
 * @importId `shop/designer`: the account, then the login's name or id.
 */
export class FtpAccount extends resourceClass(ftpAccount) {}
export type FtpAccountArgs = ArgsOf<typeof ftpAccount>;
