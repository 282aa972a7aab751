// A resource whose object stays: its claim, and what a preview would not show of it.
import { type Claim, claimOf } from "../apply/claims";
import type { Declaration } from "../declaration/declaration";
import { refuse } from "../errors";
import { changesIdentity } from "../plan/diff";
import type { Config } from "../settings";
import { metadataOf } from "../state/format";
import { standsForOmitted } from "../state/omitted";
import type { Session } from "./session";
import type { Planning } from "./stack-hints";

/** Nothing without valid settings, which a preview does not need. */
function accountDigest({ accounts }: Session, { api }: Declaration, config: Config): string | undefined {
  try {
    return accounts.of(api, config).digest;
  } catch {
    return undefined;
  }
}

function shareIfPossible({ claims }: Session, claim: Claim, account: string | undefined): void {
  try {
    claims.share(claim, account);
  } catch {
    // Nothing can have passed to another provider's resource either, since that needs the same notes.
  }
}

/** `repair` is given for a resource that the run leaves as it is, and carries out an update all the same. */
export function noteStaying(
  session: Session,
  config: Config,
  { declaration, id, olds, news }: Planning,
  repair?: () => Promise<unknown>,
): void {
  const metadata = metadataOf(olds);
  const claim: Claim = {
    ...claimOf(declaration, metadata.id ?? id, metadata, news),
    missedInheritance: olds.__memo?.missedInheritance === true,
    unchanged: repair && { wanted: news, repair },
  };
  // Its object is on offer, and its update says which one it ends up with.
  const leaving = declaration.handOver !== undefined && changesIdentity(declaration, olds, news);
  const rival = leaving ? undefined : session.claims.conflictingClaim(claim);
  if (!leaving) session.claims.add(claim);
  const { before = {}, facts } = session.plans.of(claim.resource);
  if (!leaving && !facts.preview) shareIfPossible(session, claim, metadata.account);
  if (rival && (rival.taken || rival.type !== claim.type))
    refuse(`"${rival.label}" manages ${id} too, and two must never hold one object.\nRemove one of the two.`);
  if (rival) session.print(`${claim.label}: warning: "${rival.label}" manages ${id} too. Remove one of the two`);

  for (const name of Object.keys(news)) {
    if (name in before || !standsForOmitted(declaration, olds, news, name)) continue;
    session.print(
      `${claim.label}: an empty ${name} leaves what the vendor gave it. To clear that, run \`pulumi up\` with a value first`,
    );
  }

  if (metadata.account === (accountDigest(session, declaration, config) ?? metadata.account)) return;
  const { title } = declaration.api;
  session.printOnce(
    `settings of ${title}`,
    `${claim.label}: warning: its provider or settings have changed, which moves nothing to another ${title} account. ` +
      "`pulumi refresh` checks that they still lead to it",
  );
}
