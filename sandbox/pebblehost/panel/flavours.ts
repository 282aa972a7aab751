import { type Flavour, flavourOf, type Panel } from "./call";
import type { PebblehostDialect } from "./dialects";

type Switch = "emptyWrite" | "concurrentCreates" | "resourcesCacheSeconds" | "requestLimit";
type Traits = { [Name in Switch]: Exclude<PebblehostDialect[Name], "asPanel"> } & Pick<
  PebblehostDialect,
  "missingFileStatus" | "createThrottle"
>;

const FLAVOURS: Record<Flavour, Pick<Traits, Switch> & Partial<Traits>> = {
  pebblehost: { emptyWrite: "accepted", concurrentCreates: "orderly", resourcesCacheSeconds: 0, requestLimit: "none" },
  pterodactyl: {
    emptyWrite: "refused",
    concurrentCreates: "racing",
    resourcesCacheSeconds: 20,
    requestLimit: 720,
    missingFileStatus: 500,
  },
  pelican: {
    emptyWrite: "accepted",
    concurrentCreates: "racing",
    resourcesCacheSeconds: 20,
    requestLimit: 256,
    missingFileStatus: 404,
    createThrottle: "withRetryAfter",
  },
};

/** The switches whose value depends on which panel is played. */
export function traitsOf(panel: Panel): Traits {
  const { missingFileStatus, createThrottle, emptyWrite, concurrentCreates, resourcesCacheSeconds, requestLimit } =
    panel.dialect;
  return {
    missingFileStatus,
    createThrottle,
    ...FLAVOURS[flavourOf(panel)],
    ...(emptyWrite !== "asPanel" && { emptyWrite }),
    ...(concurrentCreates !== "asPanel" && { concurrentCreates }),
    ...(resourcesCacheSeconds !== "asPanel" && { resourcesCacheSeconds }),
    ...(requestLimit !== "asPanel" && { requestLimit }),
  };
}
