// The panel never shows a password, so state remembers the last one that was sent.
import type { PanelicaClient } from "../../provider/clients/panelica";
import { inPlace, secretOutput } from "../../provider/declaration";
import { chosenPassword, generatePassword } from "../shared/database";

export const passwordArgument = inPlace(chosenPassword(8).optional(), { secret: true, unreadable: true });

export const passwordOutput = {
  /** The password. An adopted object has none until you declare one. */
  password: secretOutput<string>(),
};

interface PasswordRun {
  wanted: { password?: string | undefined };
  changed(name: "password"): boolean;
  learn(facts: { password: string }): void;
}

/** The password for a new object. */
export function firstPassword({ wanted, learn }: PasswordRun): string {
  const password = wanted.password ?? generatePassword();
  learn({ password });
  return password;
}

/** `object` is the route of what has the password. */
export async function convergePassword(
  api: PanelicaClient,
  object: string,
  run: PasswordRun,
  key = "password",
): Promise<void> {
  const { password } = run.wanted;
  if (password === undefined) return;
  if (run.changed("password"))
    await api.send("POST", `${object}/change-password`, { body: { [key]: password }, repeatable: true });
  run.learn({ password });
}
