import { chosenPassword } from "../../shared/database";

/** The panel passes passwords to SQL and to a shell unescaped, and alters some characters when it reads them back. */
export const panelPassword = chosenPassword(6).regex(
  /^[\w!#%()*+,./:=?@[\]^{}~-]*$/,
  "must be ASCII without spaces, quotes or any of & $ ` \\ ; | < >",
);
