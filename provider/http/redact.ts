import { COMMONPLACE, credentialsIn } from "../text/credentials";

const SHORTEST_SECRET = 4;

type Span = [start: number, end: number];

function spansOf(text: string, sought: string): Span[] {
  const spans: Span[] = [];
  for (let at = text.indexOf(sought); at >= 0; at = text.indexOf(sought, at + 1)) spans.push([at, at + sought.length]);
  return spans;
}

/**
 * Masks each secret, also where a server echoes it back in an encoded form. A secret that is only a part of one of the
 * `own` names or paths is there by chance, and stays.
 */
export function redact(text: string, secrets: readonly string[], own: readonly string[] = []): string {
  const spellings = secrets
    .filter((secret) => secret.length >= SHORTEST_SECRET)
    .flatMap((secret) => [
      secret,
      JSON.stringify(secret).slice(1, -1),
      new URLSearchParams({ secret }).toString().slice("secret=".length),
    ]);
  const hidden = [...new Set(spellings)].flatMap((secret) => {
    const holders = own.filter((name) => name !== secret && name.includes(secret));
    const byChance = new Set(
      holders.flatMap((name) =>
        spansOf(text, name).flatMap(([start]) => spansOf(name, secret).map(([at]) => start + at)),
      ),
    );
    return spansOf(text, secret).filter(([start]) => !byChance.has(start));
  });
  let [masked, done] = ["", 0];
  for (const [start, end] of hidden.sort(([a], [b]) => a - b)) {
    if (start >= done) masked += `${text.slice(done, start)}[secret]`;
    done = Math.max(done, end);
  }
  return masked + text.slice(done);
}

/** Shorter values, such as `true` or `mysql`, are too common in ordinary output, unless their key marks them. */
const SHORTEST_PART = 6;
/** A line that names the application or its database. One secret in a file makes these secret too, for no reason. */
const NAMING_LINE =
  /^(export |define\()?["']?(\w*_DATABASE|(DB|DATABASE|APP)_NAME|(APP|NODE)_ENV)["']? *[=:,] *["']?[\w-]+["']?[ );,]*$/i;

/** What a program may print of a secret that is a file of settings or a command line: its lines, values and words. */
export function partsOf(secret: string): string[] {
  const parts = secret.split(/\r?\n/).flatMap((whole) => {
    const line = whole.trim();
    if (NAMING_LINE.test(line)) return [];
    const value = line.replace(/^[^=:]*[=:]>?\s*/, "").replace(/^(["'])(.*)\1[,;]?$/, "$2");
    const quoted = [...line.matchAll(/(["'])(.*?)\1/g)].map(([, , text = ""]) => text);
    const words = line
      .split(/[\s"'=,;]+/)
      .map((word) => word.replace(/^-p/, ""))
      .filter((word) => word.length >= SHORTEST_PART && /\d|[a-z][A-Z]/.test(word));
    const marked = /pass|pwd|secret|key|token|salt/i.test(line);
    return [...words, ...[line, value, ...quoted].filter((part) => marked || part.length >= SHORTEST_PART)];
  });
  return [...parts.filter((part) => !COMMONPLACE.test(part)), ...credentialsIn("", secret)];
}

/** The structure of a reply without its values. Keys that could be data, such as ids and addresses, are hidden too. */
export function shapeOf(value: unknown, depth = 0): string {
  if (value === null) return "null";
  if (typeof value !== "object") return typeof value;
  if (depth > 5) return "...";
  const distinct = (shapes: string[], most: number): string => [...new Set(shapes)].slice(0, most).join(", ");
  if (Array.isArray(value)) {
    const items = value.slice(0, 50).map((item) => shapeOf(item, depth + 1));
    return `[${distinct(items, 3)}]`;
  }
  const members = Object.entries(value)
    .slice(0, 200)
    .map(([key, item]) => `${/^[A-Za-z_]{1,30}\d?$/.test(key) ? key : "<key>"}: ${shapeOf(item, depth + 1)}`);
  return `{${distinct(members, 60)}}`;
}
