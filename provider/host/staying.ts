// A resource whose object stays: its claim, and what a preview would not show of it.
import { claimOf } from "../apply/claims";
import type { Declaration } from "../declaration/declaration";
import { refuse } from "../errors";
import { changesIdentity } from "../plan/diff";
import type { Config } from "../settings";
import { bookkeepingOf, type Inputs, type State } from "../state/format";
import { standsForOmitted } from "../state/omitted";
import type { Session } from "./session";

export interface Staying {
  declaration: Declaration;
  id: string;
  olds: State;
  news: Inputs;
}

/** Nothing without valid settings, which a preview does not need. */
function accountDigest({ accounts }: Session, { api }: Declaration, config: Config): string | undefined {
  try {
    return accounts.of(api, config).digest;
  } catch {
    return undefined;
  }
}

export function noteStaying(session: Session, config: Config, { declaration, id, olds, news }: Staying): void {
  const book = bookkeepingOf(olds);
  const claim = claimOf(declaration, book.id ?? id, book, news);
  // Its object is on offer, and its update says which one it ends up with.
  const leaving = declaration.handOver !== undefined && changesIdentity(declaration, olds, news);
  const rival = leaving ? undefined : session.claims.rivalOf(claim);
  if (!leaving) session.claims.add(claim);
  if (rival && (rival.taken || rival.type !== claim.type))
    refuse(`"${rival.label}" manages ${id} too, and two must never hold one object.\nRemove one of the two.`);
  if (rival) session.print(`${claim.label}: warning: "${rival.label}" manages ${id} too. Remove one of the two`);

  const { before = {} } = session.plans.of(claim.resource);
  for (const name of Object.keys(news)) {
    if (name in before || !standsForOmitted(declaration, olds, news, name)) continue;
    session.print(
      `${claim.label}: an empty ${name} leaves what the vendor gave it. To clear that, run \`pulumi up\` with a value first`,
    );
  }

  if (book.account === (accountDigest(session, declaration, config) ?? book.account)) return;
  const { title } = declaration.api;
  session.printOnce(
    `settings of ${title}`,
    `${claim.label}: warning: its provider or settings have changed, which moves nothing to another ${title} account. ` +
      "`pulumi refresh` checks that they still lead to it",
  );
}
