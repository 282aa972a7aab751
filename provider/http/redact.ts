import { unescape as percentDecode } from "node:querystring";

const SHORTEST_SECRET = 4;

/** Masks each secret, also where a server echoes it back in an encoded form. */
export function redact(text: string, secrets: readonly string[]): string {
  return secrets
    .filter((secret) => secret.length >= SHORTEST_SECRET)
    .flatMap((secret) => [
      secret,
      JSON.stringify(secret).slice(1, -1),
      new URLSearchParams({ secret }).toString().slice("secret=".length),
    ])
    .sort((a, b) => b.length - a.length)
    .reduce((masked, secret) => masked.replaceAll(secret, "[secret]"), text);
}

/** Shorter values, such as `true` or `mysql`, are too common in ordinary output, unless their key marks them. */
const SHORTEST_PART = 6;

/** What a program may print of a secret that is a file of settings or a command line: its lines, values and words. */
export function partsOf(secret: string): string[] {
  return secret.split(/\r?\n/).flatMap((whole) => {
    const line = whole.trim();
    const value = line.replace(/^[^=:]*[=:]>?\s*/, "").replace(/^(["'])(.*)\1[,;]?$/, "$2");
    const quoted = [...line.matchAll(/(["'])(.*?)\1/g)].map(([, , text = ""]) => text);
    const inUrls = [...line.matchAll(/:\/\/[^\s:/]*:([^\s@]+)@/g)].flatMap(([, text = ""]) => [
      text,
      percentDecode(text),
    ]);
    const words = line
      .split(/[\s"'=,;]+/)
      .map((word) => word.replace(/^-p/, ""))
      .filter((word) => word.length >= SHORTEST_PART && /\d|[a-z][A-Z]/.test(word));
    const marked = /pass|pwd|secret|key|token|salt/i.test(line);
    return [...inUrls, ...words, ...[line, value, ...quoted].filter((part) => marked || part.length >= SHORTEST_PART)];
  });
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
