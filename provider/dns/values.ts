// Record values in their one canonical spelling. Each function throws, with the reason, on a bad one.
import { isIP } from "node:net";
import { wordsIn } from "./master-text";
import { hostName, ipv4Address, ipv6Address } from "./names";
import { heldText, typedText } from "./text-values";

export interface RecordValue {
  value: string;
  /** The priority that was written in front of an MX or SRV value. */
  priority?: number;
}

/** Without what a zone file may have around it: a comment after it, and parentheses. */
function bare(type: string, typed: string): string {
  // A CAA value has semicolons of its own, with or without its quotes.
  if (type === "CAA") return typed.replace(/^\s*\(?\s*(\d+\s+\w+\s+"[^"]*")\s*\)?\s*(;.*\s*)?$/, "$1");
  if (!/[;(]/.test(typed) || typed.length > 4000) return typed;
  return wordsIn(typed)
    .map(({ text }) => text)
    .join(" ");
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

const isText = (type: string): boolean => type === "TXT" || type === "SPF";

/** A value as a vendor holds it. */
export function heldValue(type: string, held: string, zone: string): RecordValue {
  return isText(type) ? { value: heldText(held) } : recordValue(type, held, zone);
}

function isTopLevelDomain(label: string): boolean {
  // The list spells international names in Unicode, and labels come here as Punycode.
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Few records need the list.
  return label.startsWith("xn--") || (require("tlds") as string[]).includes(label);
}

/** The target, if it ends in no dot and no top-level domain. Its writer probably meant a name inside the zone. */
export function doubtfulTarget(type: string, typed: string, zone = ""): string | undefined {
  try {
    const host = hasTarget(type) ? (bare(type, typed).trim().split(/\s+/).at(-1) ?? "") : "";
    const name = /\.[^.]+$/.test(host) ? target(host, zone) : undefined;
    return name && !isTopLevelDomain(name.replace(/.*\./, "")) && !`.${name}`.endsWith(`.${zone}`) ? name : undefined;
  } catch {
    // `recordValue` says what is wrong with it.
    return undefined;
  }
}

/** A value as people type or paste it. */
export function recordValue(type: string, pasted: string, zone?: string): RecordValue {
  if (isText(type)) return { value: typedText(pasted) };
  const typed = bare(type, pasted);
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
