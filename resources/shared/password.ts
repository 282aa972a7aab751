// For vendors that never show a password. State remembers the last one that was sent.
import { inPlace, lasting, secretOutput } from "../../provider/declaration";
import { chosenPassword, generatePassword } from "./database";

export const passwordArgument = inPlace(chosenPassword(8).optional(), { secret: true, unreadable: true });

export const passwordOutput = {
  /** The password. An adopted object has none until you declare one. */
  password: secretOutput<string>(lasting),
};

export interface PasswordRun {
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

export async function applyPassword(run: PasswordRun, send: (password: string) => Promise<unknown>): Promise<void> {
  const { password } = run.wanted;
  if (password === undefined) return;
  if (run.changed("password")) await send(password);
  run.learn({ password });
}
