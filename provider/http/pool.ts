// undici's entry point also loads fetch, WebSocket, caches and mocks, which takes five times as long as the pool alone.
/* eslint-disable @typescript-eslint/no-require-imports -- neither file has typings of its own */
import type { Dispatcher, Pool } from "undici";

type Constructor = new (origin: string, options: Pool.Options) => Pool;

function lean(): Constructor | undefined {
  try {
    const Base: unknown = require("undici/lib/dispatcher/pool");
    const request: unknown = require("undici/lib/api/api-request");
    if (typeof Base !== "function" || typeof request !== "function") return undefined;
    const LeanPool = class extends (Base as Constructor) {};
    LeanPool.prototype.request = request as Dispatcher["request"];
    return LeanPool;
  } catch {
    // These files are not public, so a later version may have moved them.
    return undefined;
  }
}

/** undici's `Pool`, of which only `request` and `destroy` are sure to be there. */
export const RequestPool: Constructor = lean() ?? (require("undici") as { Pool: Constructor }).Pool;
