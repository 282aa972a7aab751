// PebbleHost keeps no record of a finished install, and a run that is killed saves no state. So each install leaves a
// line in the server's notes before it is requested, and whoever finds that line does not request it again.

export interface InstallMark {
  /** A digest of what was installed. */
  id: string;
  /** `requested` is written before the request, and `started` once PebbleHost is known to have taken it. */
  stage: "requested" | "started";
}

const MARK = /\s*\[pulumi-hostkit install ([0-9a-f]+) (requested|started)\]/;

export function markLine({ id, stage }: InstallMark): string {
  return `[pulumi-hostkit install ${id} ${stage}]`;
}

export function markIn(notes: string): InstallMark | undefined {
  const [, id, stage] = MARK.exec(notes) ?? [];
  return id ? { id, stage: stage === "started" ? stage : "requested" } : undefined;
}

export function withoutMark(notes: string): string {
  return notes.replace(MARK, "");
}

export function withMark(notes: string, mark: InstallMark | undefined): string {
  return [notes, mark && markLine(mark)].filter(Boolean).join("\n");
}
