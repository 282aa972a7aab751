import { join } from "node:path";
import fc from "fast-check";
import { readZoneFile } from "../../index";
import { fullName } from "../../provider/dns/names";
import { textOf, wordsIn } from "../../provider/dns/master-text";
import { sourceMaker } from "../support/baota";
import { runPython } from "./python";

const source = sourceMaker();
const origin = "example.com";
const of = fc.constantFrom;
const gap = of(" ", "\t", "  \t ");
const label = of("www", "Mail", "a-1", "_dmarc", "9", "in", "mx", "ttl.sub");
const host = fc.oneof(label, of("@", "Other.example.net.", "deep.example.com."));
const number = fc.nat(65_535);
const part = fc.array(of("a", "B=", " ", ";", "\\;", '\\"', "\\\\", "(", ")", "\\195\\169", "\\065", "@", "$", "v="), {
  minLength: 1,
});
const strings = fc.array(
  fc.oneof(
    part.map((atoms) => `"${atoms.join("")}"`),
    of("bare", "a\\ b"),
  ),
  { minLength: 1, maxLength: 3 },
);
const data = fc.oneof(
  fc.tuple(of("A", "a"), fc.ipV4()),
  fc.tuple(of("AAAA"), of("2001:DB8::1", "2001:db8:0:0:1:0:0:7", "::1")),
  fc.tuple(of("MX", "mx"), number, host),
  fc.tuple(of("SRV"), number, number, number, host),
  fc.tuple(of("CAA"), of(0, 128), of("issue", "iodef"), of('"ca.example.net; a=1"', '";"')),
  fc.tuple(of("TXT", "SPF"), strings).map(([type, texts]) => [type, ...texts]),
);
const layout = of([" ", " ", ""], [" ( ", "\n\t", " )"], [" (\n", " ; a (note\n ", '\n) ; the "end']);
const rest = (record) =>
  fc
    .tuple(of("", "60", "IN", "1h IN", "in 2D3m", "300 IN"), gap, record, layout)
    .map(
      ([head, space, [type, ...words], [open, between, close]]) =>
        `${space}${head} ${type}${open}${words.join(between)}${close}`,
    );
// Each group has a name of its own, since dnspython merges the TTLs of a set and refuses a CNAME beside other records.
const group = fc.tuple(
  of("", "", "$TTL 90\n", "$ORIGIN sub.example.com.\n", "$ORIGIN example.com. ; back\n", "\n; a comment\n"),
  of("", "*.", "_s._tcp."),
  of("", ".example.com.", ".deep"),
  fc.oneof(
    fc.uniqueArray(rest(data), {
      minLength: 1,
      maxLength: 3,
      selector: (line) => /\b(A+|MX|SRV|CAA|TXT|SPF) /i.exec(line)[1].toUpperCase(),
    }),
    rest(fc.tuple(of("CNAME", "NS"), host)).map((line) => [line]),
  ),
);
const zone = fc
  .array(group, { minLength: 5, maxLength: 20 })
  .map((groups) =>
    groups.map(([before, start, end, lines], at) => `${before}${start}Name${at}${end}${lines.join("\n")}\n`),
  )
  .map((groups) => `$TTL 3600\n@ SOA ns admin ( 1 2 3 4 5 )\n NS ns.example.net.\n${groups.join("")}`);

test("readZoneFile agrees with dnspython on generated zones", async () => {
  const files = fc.sample(zone, { seed: 20261221, numRuns: 200 }).map((text) => join(source({ zone: text }), "zone"));
  const env = { ZONES: JSON.stringify(files.map((file) => [file, origin])) };
  const theirs = await runPython(["dnspython==2.8.0"], join(__dirname, "zone.py"), env);
  const ours = files.map((file) =>
    readZoneFile(file, { origin }).map(({ name, ttl, type, priority = null, value }) => {
      // A text that looks like syntax is given in quotes.
      const text = /^(TXT|SPF)$/.test(type) && value.startsWith('"') && theirs.flat().every((row) => row[4] !== value);
      return [`${fullName(name, origin)}.`, ttl, type, priority, text ? textOf(wordsIn(value)) : value];
    }),
  );
  expect(ours.flat().length).toBeGreaterThan(2000);
  expect(ours.map((rows) => rows.sort())).toEqual(theirs.map((rows) => rows.sort()));
});
