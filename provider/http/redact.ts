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

/** The structure of a reply without its values. Keys that could be data, such as ids and addresses, go too. */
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
