// Writes values as TypeScript. A vendor's text is always escaped, so it can never become code.

/** Code, as opposed to a value. */
export class Code {
  constructor(readonly text: string) {}
}

const WIDTH = 100;
/** Characters that end a line, or that make code look other than it is. */
const INVISIBLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

const escaped = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;

function quoted(text: string): string {
  if (!/\n./s.test(text)) return JSON.stringify(text).replace(INVISIBLE, escaped);
  const body = text
    .replace(/[\\`]|\$\{/g, "\\$&")
    .replace(INVISIBLE, (character) => ("\n\t".includes(character) ? character : escaped(character)));
  return `\`${body}\``;
}

function key(name: string): string {
  if (name === "__proto__") return `[${quoted(name)}]`;
  return /^[A-Za-z_]\w*$/.test(name) ? name : JSON.stringify(name).replace(INVISIBLE, escaped);
}

/** Items on one line if they fit, else one to a line. `used` is what the line already holds. */
export function enclosed(open: string, items: string[], close: string, indent: string, used = 0): string {
  const pad = open === "{" && items.length > 0 ? " " : "";
  const line = `${open}${pad}${items.join(", ")}${pad}${close}`;
  if (!line.includes("\n") && indent.length + used + line.length < WIDTH) return line;
  return [open, ...items.map((item) => `${indent}  ${item},`), indent + close].join("\n");
}

export function literal(value: unknown, indent = "", used = 0): string {
  if (value instanceof Code) return value.text;
  if (typeof value === "string") return quoted(value);
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const inner = `${indent}  `;
  if (Array.isArray(value))
    return enclosed(
      "[",
      value.map((item) => literal(item, inner)),
      "]",
      indent,
      used,
    );
  const members = Object.entries(value)
    .filter(([, item]) => item !== undefined && item !== null)
    .map(([name, item]) => `${key(name)}: ${literal(item, inner, name.length + 2)}`);
  return enclosed("{", members, "}", indent, used);
}

export function comment(text: string): string {
  return `// ${text.replace(INVISIBLE, " ")}`;
}
