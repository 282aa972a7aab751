// After the command `rollback`, the site stays on that release for as long as the program asks for what it asked for then.
import type { Ledger } from "./ledger/format";
import type { DeploySpec } from "./spec";

/** The spec as it is, or one that keeps the site where it is held. */
export function withHold(spec: DeploySpec, ledger: Ledger | undefined): DeploySpec {
  const hold = ledger?.hold;
  if (spec.declares === undefined || !hold?.against.includes(spec.declares)) return spec;
  return { ...spec, hold, source: { kind: "rollback", id: hold.release, settings: hold.settings } };
}

export function describeHold({ release, settings }: NonNullable<Ledger["hold"]>): string {
  const own = settings === "release" ? ", with its own files and environment" : "";
  return `the site is held on the release ${release} by a rollback${own}. New content ends that, and so does \`pulumi-hostkit resume\``;
}
