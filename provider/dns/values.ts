// Record values in their one canonical spelling. Each function throws, with the reason, on a bad one.
import { isIP } from "node:net";
import { hostName, ipv4Address, ipv6Address } from "./names";

export interface RecordValue {
  value: string;
  /** The priority that was written in front of an MX or SRV value. */
  priority?: number;
}

const QUOTED_STRINGS = /^(?:"(?:[^"\\]|\\.)*"\s*)+$/s;
const LONGEST_TEXT = 4000;

/** The content of zone-file strings such as `( "v=DKIM1; " "p=..." )`, or nothing if the text is not in that form. */
function unquote(typed: string): string | undefined {
  const strings = typed.trim().replace(/^\(\s*(.*)\)$/s, "$1");
  if (!QUOTED_STRINGS.test(strings)) return undefined;
  const inner = [...strings.matchAll(/"((?:[^"\\]|\\.)*)"/gs)].map(([, content]) => content).join("");
  // \DDD stands for one byte, so the escapes are undone on bytes.
  const bytes = Buffer.from(inner)
    .toString("latin1")
    .replace(/\\(\d{3}|.)/gs, (_, escaped: string) =>
      escaped.length === 3 ? String.fromCharCode(Number(escaped)) : escaped,
    );
  return Buffer.from(bytes, "latin1").toString();
}

/** Case and spaces carry meaning in text, so only quoting and a pasted line end go. */
function textValue(typed: string): string {
  if (typed.length > 4 * LONGEST_TEXT) throw new Error(`must have at most ${LONGEST_TEXT} bytes`);
  const text = unquote(typed) ?? typed.replace(/^\uFEFF?[\r\n]*|[\r\n]+$/g, "");
  if (text === "") throw new Error("must not be empty");
  if (/\p{Cc}/u.test(text)) throw new Error("must be one line; to split a long text, put each part in double quotes");
  if (Buffer.byteLength(text) > LONGEST_TEXT) throw new Error(`must have at most ${LONGEST_TEXT} bytes`);
  // Text that itself looks quoted stays wrapped, or the next reading would strip its quotes.
  return unquote(text) === undefined ? text : `"${text.replace(/["\\]/g, "\\$&")}"`;
}

/** A target without its final dot. As in a zone file, `@` is the zone and a lone label lies inside it. */
function target(typed: string, zone: string | undefined): string {
  if (typed === "@") return zone ?? "@";
  if (isIP(typed)) throw new Error("must be a host name, not an IP address");
  const name = hostName(typed);
  if (name.includes(".")) return name;
  if (typed.endsWith(".")) return `${name}.`;
  return zone === undefined ? name : `${name}.${zone}`;
}

/** Numbers followed by a target, of which the first, the priority, may be left out. */
function prioritised(typed: string, zone: string | undefined, numbers: number, form: string): RecordValue {
  const words = typed.trim().split(/\s+/);
  const host = words.pop() ?? "";
  const valid = words.every((word) => /^\d{1,5}$/.test(word) && Number(word) <= 65_535);
  if (!valid || ![numbers, numbers + 1].includes(words.length)) throw new Error(`must read ${form}`);
  const priority = words.length > numbers ? Number(words.shift()) : undefined;
  // A lone dot says that there is no such service.
  return { value: [...words.map(Number), host === "." ? "." : target(host, zone)].join(" "), priority };
}

function caaValue(typed: string): string {
  const [, flags, tag, rest] = /^(\d{1,3})\s+([a-z0-9]+)\s+(.+)$/i.exec(typed.trim()) ?? [];
  if (!tag || !rest || Number(flags) > 255)
    throw new Error('must read flags, tag and value, such as 0 issue "letsencrypt.org"');
  return `${Number(flags)} ${tag.toLowerCase()} "${rest.replace(/^"(.*)"$/, "$1")}"`;
}

export function recordValue(type: string, typed: string, zone?: string): RecordValue {
  switch (type) {
    case "A":
      return { value: ipv4Address(typed) };
    case "AAAA":
      return { value: ipv6Address(typed) };
    case "CNAME":
    case "ALIAS":
    case "NS":
      return { value: target(typed.trim(), zone) };
    case "MX":
      return prioritised(typed, zone, 0, '"mail.example.com", or "10 mail.example.com" with its priority');
    case "SRV":
      return prioritised(typed, zone, 2, '"weight port target", such as "5 25565 mc.example.com"');
    case "TXT":
    case "SPF":
      return { value: textValue(typed) };
    case "CAA":
      return { value: caaValue(typed) };
    default:
      return { value: typed.trim() };
  }
}

export function hasTarget(type: string): boolean {
  return ["CNAME", "ALIAS", "NS", "MX", "SRV"].includes(type);
}

export function hasPriority(type: string): boolean {
  return type === "MX" || type === "SRV";
}
