// What a deployment keeps of a file's mode: whether it is private, and whether it is executable.
import { digest } from "../text/digest";

export type Mode = "600" | "700" | "755";

/** The entries that are not 644, or for a folder 755. */
export type Modes = Map<string, Mode>;

export function modeOf(bits: number, folder: boolean): Mode | undefined {
  const [isPrivate, isExecutable] = [(bits & 0o004) === 0, !folder && (bits & 0o100) !== 0];
  if (folder) return (bits & 0o001) === 0 ? "700" : undefined;
  if (isPrivate) return isExecutable ? "700" : "600";
  return isExecutable ? "755" : undefined;
}

/** It is empty if every mode is the usual one. */
export function modesDigest(modes: Modes): string {
  const lines = [...modes].map(([path, mode]) => `${mode} ${path.normalize("NFC")}`);
  return lines.length > 0 ? digest(lines.sort(), 8) : "";
}

/** Whether a file begins as a script or a Linux program does. */
export function beginsAsProgram(start: Buffer): boolean {
  return start.toString("latin1", 0, 2) === "#!" || start.toString("latin1", 0, 4) === "\x7fELF";
}
