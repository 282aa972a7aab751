// What is excluded decides a deployment's content hash, so no change here or in `ignore` may change a pattern's meaning.
import { createHash } from "node:crypto";
import { excluding } from "../../../provider/bundle/exclude";

const ATOMS = [
  ...String.raw`a a b A 1 / / / * * ** ** *** **/ ? . ./ .. ! # ( ) | + ^ $ - { } , 图 é`.split(" "),
  ...String.raw`\ \\ \* \? \[ \/ \a \! \# [ ] [a-c] [!a] [^a] []a] [a-] [c-a] [/] [!/] [\]] [图]`.split(" "),
  ..."[[:alpha:]] [[:punct:]] [[:cntrl:]] [[:space:]] [[:nope:]] [[:alpha:]-z] [a-[:digit:]]".split(" "),
  ...["{a,b}", "{,a}", "{a, }", "{!a,#}", "{a/,b}", "{1..3}", " ", "\\ ", "e\u0301"],
];
const NAMES = [
  ...String.raw`a a a b b A aa ab ba c .a ... !a # ! \ a\ * ** ? [ ] 图 é ( ) | + ^ $ - {a,b} 1 2`.split(" "),
  ...[" ", "a ", " a", "a\nb", "a\n", "\t"],
];

test("generated patterns leave out the paths that version 0.2.0 left out", () => {
  // fast-check is not used, because its samples for a seed may change with its version.
  let seed = 1;
  const below = (limit: number) => ((seed = (Math.imul(seed, 1103515245) + 12345) >>> 0) >>> 8) % limit;
  const some = (items: string[], most: number) =>
    Array.from({ length: 1 + below(most) }, () => items[below(items.length)]);
  const pattern = () => some(ATOMS, 5).join("");
  const paths = [...NAMES, ...Array.from({ length: 20 }, () => some(NAMES, 4).join("/"))];

  const verdicts = Array.from({ length: 3000 }, (_, round) => {
    const excluded = excluding(round % 4 ? [pattern()] : ["*", `!${pattern()}`, pattern()]);
    return paths.map((path) => Number(excluded(path, false)) + 2 * Number(excluded(path, true))).join("");
  });
  expect(new Set(verdicts).size).toBeGreaterThan(100);
  // This is the digest that the same lines give with the matcher of 0.2.0.
  expect(createHash("sha256").update(verdicts.join()).digest("hex").slice(0, 16)).toBe("75b620200235333d");
});

test.each([`${"*a?".repeat(60)}b`, `${"*[ab]".repeat(50)}c`, `a/${"**/".repeat(80)}b`])(
  "a pattern that invites backtracking is answered: %#",
  (pattern) => {
    const excluded = excluding([pattern]);
    expect([excluded("a".repeat(250), false), excluded(`${"a/".repeat(40)}a`, false)]).toEqual([false, false]);
  },
);
