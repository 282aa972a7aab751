// The syntax of a .properties file, which the node and the game read alike.

const CONTROLS: Record<string, string> = { t: "\t", n: "\n", r: "\r", f: "\f" };

function logicalLines(text: string): string[] {
  const lines: string[] = [];
  let begun: string | undefined;
  for (const physical of text.split(/\r\n|\r|\n/)) {
    const line = physical.replace(/^[ \t\f]+/, "");
    if (begun === undefined && /^(?:[#!]|$)/.test(line)) continue;
    const goesOn = (/\\*$/.exec(line)?.[0].length ?? 0) % 2 === 1;
    const joined = (begun ?? "") + (goesOn ? line.slice(0, -1) : line);
    begun = goesOn ? joined : undefined;
    if (!goesOn) lines.push(joined);
  }
  return begun ? [...lines, begun] : lines;
}

/** In order of first mention, with the last value of each key. `undefined` if a `\u` is malformed. */
export function parseProperties(
  text: string,
  fromCode: (code: number) => string = String.fromCharCode,
): Map<string, string> | undefined {
  let malformed = false;
  const decode = (escaped: string): string =>
    escaped.replace(/\\(?:u([0-9a-fA-F]{4})|(.))/gs, (_, hex: string | undefined, other: string) => {
      malformed ||= other === "u";
      return hex ? fromCode(parseInt(hex, 16)) : (CONTROLS[other] ?? other);
    });
  const pairs = logicalLines(text).map((line): [string, string] => {
    const [, key = "", value = ""] = /^((?:\\.|[^\\=: \t\f])*)[ \t\f]*[=:]?[ \t\f]*(.*)$/s.exec(line) ?? [];
    return [decode(key), decode(value)];
  });
  return malformed ? undefined : new Map(pairs);
}

export function hex(code: number, digits: number): string {
  return code.toString(16).padStart(digits, "0");
}
