// The value of a TXT record. Case and spaces carry meaning there, so only zone-file syntax and a final line end are removed.
import { SyntaxFault, textOf, wordsIn } from "./master-text";

const LONGEST_TEXT = 4000;
const QUOTED_STRINGS = /^(?:"(?:[^"\\]|\\.)*"\s*)+$/s;
/** How SPF, DKIM, DMARC and their like begin. Their syntax has no quotes and no backslash. */
const TAGGED = /^[vk]=\w/i;
const WHOLE_RECORD = /^([\w@*.-]+\s+){0,2}(IN\s+(\d+\s+)?)?TXT\s+[("]/;

function pasted(typed: string): string {
  const plain = typed.replace(/^\uFEFF?[\r\n]*|[\r\n]+$/g, "");
  if (WHOLE_RECORD.test(plain)) throw new Error("is a whole line of a zone file. Give only what follows TXT");
  if (TAGGED.test(plain)) return plain.replaceAll("\\;", ";");
  // Word processors and web pages turn straight quotes into these.
  const strings = plain.trim().replace(/^[“”](?=[vk]=).*$/is, (all) => all.replace(/[“”]/g, '"'));
  if (!/^[("]/.test(strings)) return plain;
  try {
    const words = wordsIn(strings);
    return words.length > 0 && words.every(({ quoted }) => quoted) ? textOf(words) : plain;
  } catch (error) {
    const meantAsSyntax = !(error instanceof SyntaxFault) || /^[(\s]*"[vk]=\w/i.test(strings);
    if (meantAsSyntax) throw error;
    return plain;
  }
}

function readsAsItself(text: string): boolean {
  try {
    return pasted(text) === text;
  } catch {
    return false;
  }
}

/** The canonical value of exactly this text. Text that looks like syntax is wrapped, or the next reading would strip it. */
export function exactText(text: string): string {
  if (text === "") throw new Error("must not be empty");
  if (/\p{Cc}/u.test(text)) throw new Error("must be one line; to split a long text, put each part in double quotes");
  if (Buffer.byteLength(text) > LONGEST_TEXT) throw new Error(`must have at most ${LONGEST_TEXT} bytes`);
  return readsAsItself(text) ? text : `"${text.replace(/["\\]/g, "\\$&")}"`;
}

export function typedText(typed: string): string {
  if (typed.length > 4 * LONGEST_TEXT) throw new Error(`must have at most ${LONGEST_TEXT} bytes`);
  return exactText(pasted(typed));
}

/** A vendor's value loses its quotes, but keeps what looks like a comment, since the vendor serves that too. */
export function heldText(held: string): string {
  if (held.length > 4 * LONGEST_TEXT) return held;
  const strings = held.trim().replace(/^\(\s*(.*)\)$/s, "$1");
  return exactText(QUOTED_STRINGS.test(strings) ? textOf(wordsIn(strings)) : held.replace(/[\r\n]+$/, ""));
}
