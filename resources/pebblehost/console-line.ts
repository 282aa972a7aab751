import { refuse } from "../../provider/errors";

/** A console takes one line, and would take a line break for the start of a second command. */
export function consoleLine(words: string[]): string {
  const line = words.join(" ").trim();
  return /^\P{Cc}+$/u.test(line) ? line : refuse("A console command must be one line of text. Nothing was sent.");
}
