import type { DialectOf } from "../core/vendor";

export const hostdimeDialects = {
  errorStatus: [200, 400, 500],
  errorOnSuccess: ["null", "absent"],
  errorCode: ["number", "string", "absent"],
  writeResponse: ["true", "null", "text", "object"],
  /** How slashes and non-ASCII text are written in the hashed JSON. */
  hashStyle: ["php", "js"],
  emptyValueInHash: ["kept", "dropped"],
  allowedSkewSeconds: [300, 15],
  reusedUnique: ["refused", "accepted"],
  /** When on, 30 requests in a minute of the clock. */
  rateLimit: ["none", "http429", "errorWith200"],
  unknownCuid: ["error", "emptyResponse"],
  collections: ["arrays", "objects"],
  emptyCollection: ["array", "object", "null"],
  scalars: ["numbers", "strings", "withUnits"],
  unsetPtr: ["blank", "null", "defaultName", "noRow"],
  ptrReadBack: ["asSent", "dotted", "upperCase"],
  ipv6: ["compressed", "expanded", "absent"],
  ptrTakesEffect: ["atOnce", "later"],
  ptrWithoutForwardRecord: ["accepted", "refused"],
  blankPtr: ["clears", "resetsToDefault", "refused"],
  statusAfterSuspend: ["clientsuspend", "suspended"],
  suspendTakesEffect: ["atOnce", "later"],
  /** Suspending, starting or stopping what is already so. */
  redundantAction: ["accepted", "refused"],
  extraKeys: [false, true],
} as const;

export type HostdimeDialect = DialectOf<typeof hostdimeDialects>;
