// What each line of a zone file means. Each function throws, with the reason, on what it cannot represent.
import { textOf, type Word } from "./master-text";
import { hostName } from "./names";
import { exactText } from "./text-values";
import { recordValue } from "./values";

export const ZONE_TYPES = ["A", "AAAA", "CNAME", "ALIAS", "MX", "NS", "TXT", "SPF", "SRV", "CAA"] as const;
export type ZoneType = (typeof ZONE_TYPES)[number];

const SECONDS = new Map(Object.entries({ "": 1, s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 }));
const LONGEST_TTL = 2_147_483_647;

/** Such as `3600` or `1h30m`. */
export function secondsOf(text: string): number {
  const parts = [...text.toLowerCase().matchAll(/(\d+)([smhdw]?)/g)];
  const seconds = parts.reduce((sum, [, count, unit = ""]) => sum + Number(count) * (SECONDS.get(unit) ?? 0), 0);
  if (parts.length === 0 || parts.map(([whole]) => whole).join("").length < text.length || seconds > LONGEST_TTL)
    throw new Error(`has ${JSON.stringify(text)} as a TTL, which must read like 3600 or 1h`);
  return seconds;
}

/** The whole name, without its final dot. The root is empty. */
export function absoluteName(text: string, origin: string): string {
  if (text === "@") return origin;
  if (text === ".") return "";
  try {
    if (/\\(\.|046)/.test(text)) throw new Error("has a dot inside a label");
    // Route 53 writes a wildcard's star in octal.
    const plain = textOf([{ text: text.replace(/^\\052(?=\.|$)/, "*"), quoted: false }]);
    return hostName(plain.endsWith(".") || origin === "" ? plain : `${plain}.${origin}`, { wildcard: true });
  } catch (error) {
    throw new Error(`has the name ${JSON.stringify(text)}, which ${(error as Error).message}`, { cause: error });
  }
}

/** Older cPanel and BIND write CAA as bytes (RFC 3597). */
function caaFromBytes([length, ...hex]: Word[]): Word[] {
  const digits = hex.map(({ text }) => text).join("");
  const bytes = Buffer.from(digits, "hex");
  if (bytes.length !== Number(length?.text) || digits.length !== 2 * bytes.length || bytes.length < 2)
    throw new Error("has bytes that do not match their count");
  const [flags = 0, tagLength = 0] = bytes;
  const fields = [String(flags), bytes.subarray(2, 2 + tagLength), bytes.subarray(2 + tagLength)];
  return fields.map((field) => ({ text: String(field).replace(/["\\]/g, "\\$&"), quoted: false }));
}

function typedValue(type: ZoneType, data: Word[], origin: string): string {
  const words = type === "CAA" && data[0]?.text === "\\#" ? caaFromBytes(data.slice(1)) : data;
  const texts = words.map(({ text }) => text);
  const count = { MX: 2, SRV: 4, CAA: 3 }[type as string] ?? 1;
  if (words.length !== count) throw new Error(`has ${words.length} word(s) after ${type}, which takes ${count}`);
  if (type === "A" || type === "AAAA") return texts.join();
  if (type !== "CAA") return [...texts.slice(0, -1), `${absoluteName(texts.at(-1) ?? "", origin)}.`].join(" ");
  const value = textOf(words.slice(2));
  if (/["\\\p{Cc}]/u.test(value)) throw new Error("has a CAA value with a quote, a backslash or a control character");
  return `${texts[0]} ${texts[1]} "${value}"`;
}

/** A target keeps its final dot, so that it means the same in any zone. */
export function valueOf(type: ZoneType, data: Word[], origin: string): { value: string; priority?: number } {
  const isText = type === "TXT" || type === "SPF";
  const typed = isText ? textOf(data) : typedValue(type, data, origin);
  if (typed.includes("\uFFFD")) throw new Error("has a character that is not UTF-8. Save the file as UTF-8");
  try {
    if (isText) return { value: exactText(typed) };
    const { value, priority } = recordValue(type, typed);
    return { value: typed.endsWith(".") ? value.replace(/\.?$/, ".") : value, priority };
  } catch (error) {
    throw new Error(`has a value for ${type} that ${(error as Error).message}`, { cause: error });
  }
}
