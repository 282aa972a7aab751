import fc from "fast-check";
import { gapsBetween } from "../../../cli/preview/plan/align";
import { commentOn, markdownIt, read } from "./reading";
import { BUCKET, create, failure, preview, RECORD, remove, replace, update, VOLUME } from "./steps";

const MARKER = commentOn(preview()).split("\n")[0];
const PIECES = [
  ..."|\\`\n\r \t*_$\u2028\u202e\0\ud800😀",
  ..."``` ~~~ #1 <b> </details> <!-- --> &amp; ![a](b) http://127.0.0.1 www.example.com [!NOTE] @team deadbee".split(
    " ",
  ),
  MARKER,
];
const awkward = fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 8 }).map((parts) => parts.join(""));
const seeded = { seed: 6, numRuns: 80 };

/** Everything but what stands in code spans and fences. */
function outline(markdown: string) {
  const tokens = markdownIt.parse(markdown, {}).flatMap((token) => token.children ?? [token]);
  return tokens.map(({ type, content }) => (type === "code_inline" || type === "fence" ? type : `${type} ${content}`));
}

test("no name, key, value or message changes anything outside its own code span or fence", () => {
  const comments = (text: string) => {
    const line = text.replaceAll("\n", "\r");
    const steps = [
      remove(VOLUME, text, { [text]: line }),
      replace(VOLUME, `${text}2`, { [text]: 1 }, { [text]: [line] }, [text]),
      update(BUCKET, text, { file: "1\n2" }, { file: `${text.replace(/^(?=\n)/, ".").replaceAll("\n", "\r")}\n2` }),
      create(BUCKET, `${text}2`, { __options: { import: text } }, { new: { parent: text } }),
    ];
    return [commentOn(preview(steps)), commentOn(preview([], failure(text)))];
  };
  const expected = comments("-").map(outline);
  fc.assert(
    fc.property(awkward, (text) => {
      const actual = comments(text);
      expect(actual.map(outline)).toEqual(expected);
      for (const comment of actual) expect(comment.lastIndexOf("<!-- pulumi-hostkit")).toBe(0);
    }),
    seeded,
  );
});

test.each([
  ["a|b", "a|b"],
  ["`x` @team <b>", "`x` @team <b>"],
  ["C:\\dir\\", "C:\\dir\\"],
  ["a\\|b", '"a\\\\|b"'],
  ["", '""'],
  ["名前 é 👩‍💻", "名前 é 👩‍💻"],
  ["abc\u202edef", '"abc\\u202edef"'],
])("%j reads %s", (value, shown) => {
  expect(read(commentOn(preview([create(BUCKET, "b", { value })]))).sections.Create).toEqual([
    `aws.s3.Bucket b | value ${shown}`,
  ]);
});

test("a long section folds", () => {
  const text = commentOn(preview(Array.from({ length: 40 }, (_, index) => create(RECORD, `r${index}`, {}))));
  const [open, rest] = text.split("<details><summary>28 more</summary>");
  expect(read(open).sections.Create).toHaveLength(12);
  expect(markdownIt.render(rest).match(/lunanode\.DnsRecord/g)).toHaveLength(28);
});

test("of 5,000 resources, the least important are left out, whole, and counted", () => {
  const many = <T>(count: number, make: (name: string) => T) => Array.from({ length: count }, (_, i) => make(`名${i}`));
  const text = commentOn(
    preview([
      ...many(3000, (name) => create(RECORD, `c${name}`, { name })),
      ...many(1950, (name) => update(RECORD, `u${name}`, { ttl: 1, value: "a" }, { ttl: 2, value: "b" })),
      ...many(50, (name) => remove(VOLUME, name, { name })),
    ]),
  );
  const { verdict, sections } = read(text);
  const updates = sections.Update.length / 2;
  expect(Buffer.byteLength(text)).toBeLessThanOrEqual(65_536);
  expect(Buffer.byteLength(text)).toBeGreaterThan(65_000);
  expect(verdict).toBe("🔴 shop/prod: 50 to delete, 1,950 to update, 3,000 to create");
  expect([sections.Delete.length, updates % 1, sections.Create.length]).toEqual([50, 0, 0]);
  expect(text).toContain(`${(4950 - updates).toLocaleString("en-US")} of 5,000 entries are left out`);
  expect(text).toContain("_3,000 left out_: 3,000 lunanode.DnsRecord");
  expect(text.match(/<details>/g)).toHaveLength(text.match(/<\/details>/g)!.length);
});

test("one enormous resource or error is shortened, not dropped", () => {
  const huge = "名".repeat(20_000);
  const args = (suffix: string) => ({
    file: `名${suffix}\n`.repeat(5000),
    ...Object.fromEntries(Array.from({ length: 25 }, (_, index) => [`${index}${huge}`, huge + suffix])),
  });
  const text = commentOn(preview([update(BUCKET, huge, args("a"), args("b"))]));
  expect(read(text).sections.Update.at(-1)).toContain("and 6 more changes");
  const failed = commentOn(preview([], failure(`first\n${`${huge}\n`.repeat(50)}last`)));
  expect(failed).toMatch(/first\n[^]*more lines[^]*last\n/);
  for (const comment of [text, failed]) expect(Buffer.byteLength(comment)).toBeLessThanOrEqual(65_536);
});

test("the gaps between two sequences turn one into the other", () => {
  const sequence = fc.array(fc.constantFrom("a", "b", "c"), { maxLength: 12 });
  fc.assert(
    fc.property(sequence, sequence, (before, after) => {
      const patched = [...before];
      for (const { beforeStart, beforeEnd, afterStart, afterEnd } of gapsBetween(before, after).reverse()) {
        patched.splice(beforeStart, beforeEnd - beforeStart, ...after.slice(afterStart, afterEnd));
      }
      expect(patched).toEqual(after);
    }),
    seeded,
  );
});
