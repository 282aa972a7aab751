import type { BaotaClient } from "../../../provider/clients/baota";
import { refuse } from "../../../provider/errors";
import { chosenPassword } from "../../shared/database";

/** The panel passes passwords to SQL and to a shell unescaped, and alters some characters when it reads them back. */
export const panelPassword = chosenPassword(6).regex(
  /^[\w!#%()*+,./:=?@[\]^{}~-]*$/,
  "must be ASCII without spaces, quotes or any of & $ ` \\ ; | < >",
);

/** aaPanel accepts any password for a new database, but refuses some characters when a password is changed. */
export async function requireChangeableTo(api: BaotaClient, password: string): Promise<void> {
  if (/^[\w!#%()*.?@^~-]*$/.test(password) || (await api.panelKind()) !== "aaPanel") return;
  refuse(
    "password cannot be changed to this one: aaPanel refuses + , / : = [ ] { } in a change. Nothing was changed.\n" +
      "It accepts letters, digits and any of ! # % ( ) * - . ? @ ^ _ ~",
  );
}
