// For a resource that keeps its object in this run: claims the object, and prints what a preview would not show.
import { type Claim, claimOf } from "../apply/claims";
import type { Declaration } from "../declaration/declaration";
import { refuse } from "../errors";
import { changesIdentity } from "../plan/diff";
import type { Config } from "../settings";
import { standsForOmitted } from "../state/omitted";
import type { Session } from "./session";
import type { Planning } from "./stack-hints";

/** Returns nothing if the settings are invalid, because a preview must work without them. */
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
    // A hand-over to another provider's resource needs the same notes file, so none can have happened.
  }
}

/** `repair` is given only for an unchanged resource. It runs an update if another resource has altered the object. */
export function noteStaying(
  session: Session,
  config: Config,
  { declaration, id, prior, request }: Planning,
  repair?: () => Promise<unknown>,
): void {
  const { metadata } = prior;
  const claim: Claim = {
    ...claimOf(declaration, metadata.id ?? id, metadata, request),
    missedInheritance: prior.memo.missedInheritance === true,
    unchanged: repair && { wanted: request.values, repair },
  };
  // A resource that changes its identity claims nothing yet, since its update may end with another object.
  const leaving = changesIdentity(declaration, prior, request);
  const conflict = leaving ? undefined : session.claims.conflictingClaim(claim);
  if (!leaving) session.claims.add(claim);
  const { before, facts } = session.intents.of(claim.resource);
  if (!leaving && !facts.preview) shareIfPossible(session, claim, metadata.account);
  if (conflict && (conflict.taken || conflict.type !== claim.type))
    refuse(`"${conflict.label}" manages ${id} too, and two must never hold one object.\nRemove one of the two.`);
  if (conflict) session.warn(claim.label, `"${conflict.label}" manages ${id} too. Remove one of the two`);

  for (const name of Object.keys(request.values)) {
    if (name in (before?.values ?? {}) || !standsForOmitted(declaration, prior, request, name)) continue;
    session.print(
      `${claim.label}: an empty ${name} leaves what the vendor gave it. To clear that, run \`pulumi up\` with a value first`,
    );
  }

  if (metadata.account === (accountDigest(session, declaration, config) ?? metadata.account)) return;
  const { title } = declaration.api;
  session.warnOnce(
    `settings of ${title}`,
    claim.label,
    `its provider or settings have changed, which moves nothing to another ${title} account. ` +
      "`pulumi refresh` checks that they still lead to it",
  );
}
