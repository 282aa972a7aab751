// Edits the text of a proxy's nginx file. The panel turns nginx's cache on for the whole server, and a proxy inherits
// that even when its own cache switch is off.
import { type Statement, statementsOf } from "./nginx-syntax";

const ADDED = " # added by pulumi-hostkit";
const DISABLED = "# disabled by pulumi-hostkit: ";
const OWN_RULES = ["proxy_cache off", "proxy_buffering off"];
/** By default nginx cuts a WebSocket or a stream that is silent for a minute. A limit that the owner has set stays. */
const TIME_LIMITS = ["proxy_read_timeout", "proxy_send_timeout"];
/** Each edit in the panel writes its rules anew from this comment on, but only if the comment begins a line. */
const PANEL_MARK = /^([ \t]*)(#Set Nginx Cache)/m;
/** These replace or contradict the application's `Cache-Control`, so that a CDN may keep a private image. */
const PANEL_HEADERS = /^(expires (1m|12h)|add_header Cache-Control no-cache)$/;
const PANEL_TIME = "proxy_cache_valid 200 304 301 302";
/** Without this text, the panel's cache switch adds a second `proxy_cache`, and nginx then loads no site's config. */
const SWITCH_GUARD = `# Set cacheMinutes to cache. The panel's switch only edits: ${PANEL_TIME} 1m;${ADDED}`;

const textOf = ({ words }: Statement): string => words.join(" ");
const opensLocation = ({ words, depth }: Statement): boolean => depth === 0 && words[0] === "location";
const setsCache = ({ words, depth }: Statement): boolean => depth === 1 && words[0] === "proxy_cache";
const setsBuffering = ({ words, depth }: Statement): boolean => depth === 1 && words[0] === "proxy_buffering";
const setsCacheTime = ({ words }: Statement): boolean => words[0] === "proxy_cache_valid";

/** Replaces statements with the text from `change`. That text may end in a comment, so a newline is added after it. */
function edited(config: string, change: (statement: Statement) => string | undefined): string {
  return statementsOf(config).reduceRight((text, statement) => {
    const [replacement, rest] = [change(statement), text.slice(statement.end)];
    if (replacement === undefined) return text;
    return text.slice(0, statement.start) + replacement + (/^\r?\n/.test(rest) ? "" : "\n") + rest;
  }, config);
}

function withoutOurEdits(config: string): string {
  const lines = config.split("\n").filter((line) => !line.includes(ADDED));
  return lines.join("\n").replaceAll(DISABLED, "");
}

export function cachesNothing(config: string): boolean {
  const statements = statementsOf(config);
  const rules = statements.filter(({ depth }) => depth === 1).map(textOf);
  const locations = statements.filter(opensLocation).length;
  return (
    OWN_RULES.every((own) => rules.filter((rule) => rule === own).length === locations) &&
    !statements.some((statement) => PANEL_HEADERS.test(textOf(statement)))
  );
}

export function caches(config: string): boolean {
  const statements = statementsOf(config);
  return statements.some(setsCacheTime) && !statements.filter(setsCache).some(({ words }) => words[1] === "off");
}

/** Turns caching and buffering off, in a way that survives the panel's own edits. */
export function withoutCache(config: string): string {
  if (cachesNothing(config)) return config;
  const original = withoutOurEdits(config);
  const directives = statementsOf(original).map(({ words }) => words[0]);
  const patience = TIME_LIMITS.filter((name) => !directives.includes(name)).map((name) => `${name} 1h`);
  const own = [...patience, ...OWN_RULES].map((rule) => `\n    ${rule};${ADDED}`).join("");
  const text = edited(original, (statement) => {
    // Our rules go first, because the panel removes a text replacement by cutting up to the file's last "off".
    if (opensLocation(statement)) return original.slice(statement.start, statement.end) + own;
    if (setsCache(statement)) return "";
    const conflicts = setsBuffering(statement) || PANEL_HEADERS.test(textOf(statement));
    return conflicts ? `${DISABLED}${textOf(statement)};` : undefined;
  });
  return `${text.replace(PANEL_MARK, `$1${DISABLED}$2`).trimEnd()}\n${SWITCH_GUARD}\n`;
}

/** Prepares the config for the panel's cache switch. Buffering must be on, since nginx caches only buffered replies. */
export function readyForCache(config: string): string {
  if (caches(config) && config.includes(PANEL_TIME)) return config;
  return edited(withoutOurEdits(config), (statement) =>
    setsCache(statement) || setsBuffering(statement) ? "" : undefined,
  );
}
