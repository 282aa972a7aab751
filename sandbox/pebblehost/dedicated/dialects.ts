import type { DialectOf } from "../../core/vendor";
import { cloudflareModes } from "../cloudflare";
import { emptyCollections } from "../signed-form";

export const dedicatedDialects = {
  numbers: ["asDocumented", "strings", "numbers"],
  emptyCollection: emptyCollections,
  errorWording: ["usual", "reworded"],
  errorStatus: [200, 400],
  errorKey: ["errors", "error", "message"],
  signedValues: ["raw", "urlEncoded"],
  omittedField: ["kept", "cleared", "refused"],
  emptyDomain: ["clears", "refused"],
  text: ["plain", "escaped"],
  activeReload: ["true", "object", "id"],
  cloudflare: cloudflareModes,
} as const;

export type DedicatedDialect = DialectOf<typeof dedicatedDialects>;
