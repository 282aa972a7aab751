// A site has one deployment, and its ledger does not say whose that is. So a new resource only builds on its own.
import { refuse } from "../../../provider/errors";
import { INITIAL, runPathOf } from "./layout";
import type { Ledger, Release } from "./ledger";
import type { Target } from "./target";

/** The release that the site serves for some other resource, if it does. */
export function foreignRelease({ begun }: Target, runPath: string, ledger: Ledger | undefined): Release | undefined {
  const [live] = ledger?.releases ?? [];
  if (!begun || !live || live.id === INITIAL || begun.includes(live.id)) return undefined;
  return live.strategy === "inPlace" || runPath === runPathOf(live) ? live : undefined;
}

export function requireOwn(target: Target, runPath: string, ledger: Ledger | undefined): void {
  const foreign = foreignRelease(target, runPath, ledger);
  if (!foreign) return;
  refuse(
    `${target.site.name} has a deployment already, which serves the release ${foreign.id}, so nothing was deployed.\n` +
      `If nothing else manages it, adopt it with the resource option { import: "${target.site.id}/deployment" }\n` +
      "For a separate one, give this resource another site.\n" +
      "If you renamed this resource, use the aliases option.\n" +
      "If you asked to replace it: a deployment cannot be, and `pulumi up --refresh` repairs one.",
  );
}
