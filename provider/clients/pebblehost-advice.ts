// What PebbleHost's three APIs all have to tell people.
import type { ApiKind } from "../settings";

export const SUSPENDED =
  "The server is suspended, often over an unpaid invoice. Once the host lifts that, run the command again.";

const USES = {
  token: "the current game panel, whose resources are pebblehost.Schedule, pebblehost.Database and their neighbours",
  multicraftKey:
    "Multicraft, whose resources are pebblehost.multicraft.Schedule, pebblehost.multicraft.Database and their neighbours",
  dedicatedKey: "dedicated servers, whose resources are under pebblehost.dedicated",
};

/** The hint for someone who has set the credential of one of PebbleHost's other APIs in place of this one. */
export function otherPebblehostApis(own: keyof typeof USES): ApiKind["hint"] {
  return (isSet) =>
    Object.entries(USES)
      .filter(([key]) => key !== own && isSet(key))
      .map(([key, use]) => `The ${key} that is set is for ${use}.`)
      .join("\n") || undefined;
}
