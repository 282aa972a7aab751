import type { DialectOf } from "../../core/vendor";
import { cloudflareModes } from "../cloudflare";
import { emptyCollections } from "../signed-form";

export const multicraftDialects = {
  /**
   * Stock has one database for each server, whose name and password it picks, and none of the vendor's methods.
   * It implies `suspendedServer: "hidden"` and `sqlMode: "strict"`, and a sandbox started as stock has `login: "name"`.
   */
  panel: ["pebblehost", "stock"],
  login: ["emailOrName", "name"],
  /** A hidden one is still listed, and otherwise "not found". */
  suspendedServer: ["readable", "hidden"],
  /** A strict database fails on emoji, and on times after January 2038. */
  sqlMode: ["lenient", "strict"],
  language: ["english", "german"],
  apiPhp: ["answers", "html", "redirect", "notFound", "methodNotAllowed"],
  numbers: ["strings", "numbers"],
  emptyCollection: emptyCollections,
  errorWording: ["stock", "reworded"],
  errorStatus: [200, 400],
  /** `flat` is one record without an id, an error when there is none, and so one database for each server. */
  databaseInfo: ["wrappedList", "wrappedMap", "list", "map", "flat"],
  databaseIdKey: ["id", "database_id"],
  databasePasswordShown: [true, false],
  createDatabaseReply: ["record", "id", "empty"],
  timeAfterRun: ["wholeIntervals", "runTimePlusInterval", "unchanged"],
  pastTime: ["fires", "skipsAhead", "expires"],
  serverAccess: ["minimal", "wider"],
  permissionsReply: ["map", "list"],
  cloudflare: cloudflareModes,
} as const;

export type MulticraftDialect = DialectOf<typeof multicraftDialects>;
