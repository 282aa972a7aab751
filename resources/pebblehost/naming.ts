// How people and panels name things, on all three APIs.
import type { Place } from "../../provider/declaration";
import { refuse } from "../../provider/errors";

/** The server with this id, else the only server with this name. */
export function serverNamed<Server extends Place>(servers: Server[], reference: string): Server | undefined {
  const wanted = reference.toLowerCase();
  const byId = servers.find(({ id }) => id === wanted);
  const named = servers.filter(({ aka }) => aka?.some((name) => name.toLowerCase() === wanted));
  if (!byId && named.length > 1) {
    refuse(`Several servers are named "${reference}". Give one of their ids: ${named.map(({ id }) => id).join(", ")}.`);
  }
  return byId ?? named[0];
}

/** Strips the panel's prefix from a database name. If the prefix is not recognised, lists the possible names. */
export function behindPrefix(fullName: string): { name: string; spellings: string[]; prefixKnown: boolean } {
  const [, known] = /^(?:s|customer_)\d+_(.+)$/.exec(fullName) ?? [];
  if (known) return { name: known, spellings: [fullName], prefixKnown: true };
  const tails = [...fullName.matchAll(/_/g)].map(({ index }) => fullName.slice(index + 1));
  return { name: fullName, spellings: tails, prefixKnown: false };
}
