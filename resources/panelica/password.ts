import type { PanelicaClient } from "../../provider/clients/panelica";
import { applyPassword, type PasswordRun } from "../shared/password";

export { firstPassword, passwordArgument, passwordOutput } from "../shared/password";

/** `object` is the API route of the account, mailbox or login that has the password. */
export function convergePassword(
  api: PanelicaClient,
  object: string,
  run: PasswordRun,
  key = "password",
): Promise<void> {
  return applyPassword(run, (password) =>
    api.send("POST", `${object}/change-password`, { body: { [key]: password }, repeatable: true }),
  );
}
