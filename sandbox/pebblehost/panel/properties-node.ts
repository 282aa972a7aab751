// What Wings does to server.properties before each start, damage included.
import { hex, parseProperties } from "./properties-format";

const SHORT_ESCAPES = new Map([...'\x07\b\f\n\r\t\v"\\'].map((raw, index) => [raw, 'abfnrtv"\\'.charAt(index)]));

/** Wings writes Go's string syntax, which Java reads only in part, and strips the quotes too eagerly. */
function goQuoted(value: string): string {
  const escaped = value.replace(/[^ -~]|["\\]/gu, (character) => {
    const code = character.codePointAt(0) ?? 0;
    const short = SHORT_ESCAPES.get(character);
    if (short) return `\\${short}`;
    if (code < 0x80) return `\\x${hex(code, 2)}`;
    return code > 0xffff ? `\\U${hex(code, 8)}` : `\\u${hex(code, 4)}`;
  });
  return escaped.replace(/"$/, "");
}

/** `undefined` for a reference that is unclosed or circular. */
function expand(values: Map<string, string>, key: string, within: string[] = []): string | undefined {
  if (within.includes(key)) return undefined;
  let broken = false;
  const text = (values.get(key) ?? "").replace(/\$\{([^}]*)(\}?)/g, (_, name: string, closing: string) => {
    const value = closing ? expand(values, name, [...within, key]) : undefined;
    broken ||= value === undefined;
    return value ?? "";
  });
  return broken ? undefined : text;
}

/** A file that Wings cannot read is left as it is, without the forced keys. */
export function rewriteAsNode(file: Buffer, forced: Record<string, string>): Buffer {
  const text = file.toString();
  // Each escape is decoded alone, so neither half of a surrogate pair survives.
  const values = parseProperties(text, (code) => Buffer.from(String.fromCharCode(code)).toString());
  if (!values || [...values.keys()].some((key) => expand(values, key) === undefined)) return file;
  for (const [key, value] of Object.entries(forced)) values.set(key, value);
  const heading = /^(?:(?:#[^\n]*)?\r?\n)*/.exec(text)?.[0].replaceAll("\r\n", "\n") ?? "";
  const lines = [...values.keys()].map((key) => `${key}=${goQuoted(expand(values, key) ?? "")}\n`);
  return Buffer.from(heading + lines.join(""));
}
