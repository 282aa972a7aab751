// What every vendor's `Redirect` takes.
import { z } from "zod";
import { line, parsedBy } from "../../provider/declaration";

/** These end up unquoted in a web server's configuration. */
const BREAKS_A_CONFIG = /[\s;{}"'`$\\]/;

/** A path of a site, with its first slash. */
export const urlPath = line(500).pipe(
  parsedBy((typed) => {
    if (typed.includes("://") || BREAKS_A_CONFIG.test(typed) || /[?#]/.test(typed)) {
      throw new Error("must be a path such as /old, without a host, a query, spaces or quotes");
    }
    return typed.replace(/^\/*/, "/");
  }),
);

export const webUrl = line(2000).pipe(
  parsedBy((typed) => {
    if (!/^https?:\/\//i.test(typed) || !URL.canParse(typed) || BREAKS_A_CONFIG.test(typed)) {
      throw new Error("must be a URL that starts with http:// or https://, without spaces or quotes");
    }
    return typed;
  }),
);

export const redirectStatus = z.literal([301, 302]).default(301);

export const ignoringFinalSlash = { normalize: (url: string): string => url.replace(/\/+$/, "") };
