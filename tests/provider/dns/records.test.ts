import fc from "fast-check";
import { fullName, recordName } from "../../../provider/dns/names";
import { normaliseRecord, readRecord } from "../../../provider/dns/records";
import { recordValue } from "../../../provider/dns/values";

const zone = "example.com";
const seeded = { seed: 20261220, numRuns: 500 };

test.each([
  ["www", "www"],
  [" WWW.Example.com. ", "www"],
  ["www.example.com", "www"],
  ["", "@"],
  ["example.com", "@"],
  ["*.Shop", "*.shop"],
  ["_minecraft._tcp", "_minecraft._tcp"],
  ["bücher", "xn--bcher-kva"],
  ["商店。example。com", "xn--czrs0t"],
  ["1.2.3", "1.2.3"],
  ["notexample.com", "notexample.com"],
  ["example.com.example.com.", "example.com.example.com."],
])("the name %p is %p", (typed, canonical) => expect(recordName(typed, zone)).toBe(canonical));

test.each([
  ["www.other.org.", /inside the zone example.com/],
  ["https://www.example.com/", /without a scheme/],
  ["a..b", /labels/],
  ["a.*", /labels/],
  ["x".repeat(64), /63/],
])("the name %p is refused", (typed, reason) => expect(() => recordName(typed, zone)).toThrow(reason));

test.each([
  ["A", " 203.0.113.7\n", { value: "203.0.113.7" }],
  ["AAAA", "2001:0DB8:0:0:0:0:0:0007", { value: "2001:db8::7" }],
  ["CNAME", "Target.Example.NET.", { value: "target.example.net" }],
  ["CNAME", "@", { value: zone }],
  ["CNAME", "www", { value: "www.example.com" }],
  ["MX", "10\tMail.example.com.", { value: "mail.example.com", priority: 10 }],
  ["MX", "0 .", { value: ".", priority: 0 }],
  ["SRV", "5 25565 mc.example.com.", { value: "5 25565 mc.example.com" }],
  ["SRV", "1  05 25565 mc", { value: "5 25565 mc.example.com", priority: 1 }],
  ["TXT", "v=spf1  Include:x.net. -all\r\n", { value: "v=spf1  Include:x.net. -all" }],
  ["TXT", '( "v=DKIM1; "\n  "p=AbC" )', { value: "v=DKIM1; p=AbC" }],
  ["TXT", String.raw`"say \"hi\" \195\169"`, { value: 'say "hi" é' }],
  ["TXT", '"a" and "b"', { value: '"a" and "b"' }],
  ["TXT", '"v=spf1 -all" ; no "mail', { value: "v=spf1 -all" }],
  ["TXT", String.raw`"v=DMARC1\; p=none"`, { value: "v=DMARC1; p=none" }],
  ["TXT", String.raw`v=DMARC1\; p=none`, { value: "v=DMARC1; p=none" }],
  ["TXT", "v=DMARC1; p=none ; rua=x", { value: "v=DMARC1; p=none ; rua=x" }],
  ["TXT", '( "v=DKIM1; k=rsa; "\r\n\t"p=AAAA" ) ; key for example.com\n', { value: "v=DKIM1; k=rsa; p=AAAA" }],
  ["TXT", '"v=DKIM1; " ; first (of two)\n"p=A"', { value: "v=DKIM1; p=A" }],
  ["TXT", "“v=spf1 -all”", { value: "v=spf1 -all" }],
  ["TXT", "(see the wiki", { value: "(see the wiki" }],
  ["A", "203.0.113.7 ; web", { value: "203.0.113.7" }],
  ["CNAME", "www.example.net.;it's \"old", { value: "www.example.net" }],
  ["MX", "( 10 ; first\n mail )", { value: "mail.example.com", priority: 10 }],
  ["CAA", '0 issue "ca.example.net; account=1" ; ours', { value: '0 issue "ca.example.net; account=1"' }],
  ["CAA", "0 issuewild ;", { value: '0 issuewild ";"' }],
  ["CAA", "0 ISSUE letsencrypt.org", { value: '0 issue "letsencrypt.org"' }],
])("%s %p", (type, typed, canonical) => expect(recordValue(type, typed, zone)).toEqual(canonical));

test.each([
  [{ type: "A", value: "203.0.113.007" }, /value of this A record must be an IPv4/],
  [{ type: "AAAA", value: "203.0.113.7" }, /IPv6/],
  [{ type: "CNAME", value: "203.0.113.7" }, /not an IP address/],
  [{ type: "CNAME", name: "example.com" }, /cannot be the zone itself/],
  [{ type: "MX", value: "10 mail.example.com", priority: 20 }, /priority differs/],
  [{ type: "A", priority: 1 }, /only for MX and SRV/],
  [{ type: "SRV", value: "mc.example.com" }, /weight port target/],
  [{ type: "TXT", value: '"v=spf1 -all' }, /quote that is not closed/],
  [{ type: "TXT", value: 'example.com. 300 IN TXT "v=spf1 -all"' }, /whole line of a zone file/],
  [{ type: "TXT", value: "a\nb" }, /one line/],
  [{ type: "TXT", value: '"'.repeat(1_000_000) }, /at most 4000 bytes/],
])("a bad record is explained (%#)", (record, reason) => {
  const problems = [];
  normaliseRecord(record, zone, (name, text) => problems.push(`${name} ${text}`));
  expect(problems).toEqual([expect.stringMatching(reason)]);
});

test("a canonical name is stable and names the same host", () => {
  const labels = fc.array(fc.constantFrom("www", "Example", "com", "_a", "ü", "9"), { minLength: 1, maxLength: 6 });
  fc.assert(
    fc.property(labels, (parts) => {
      const once = recordName(parts.join("."), zone);
      expect(recordName(once, zone)).toBe(once);
      expect(recordName(`${fullName(once, zone)}.`, zone)).toBe(once);
    }),
    seeded,
  );
});

test("a text is stable, and is recognised however a vendor quotes or escapes it", () => {
  const texts = fc.string({
    unit: fc.constantFrom("a", "B", " ", '"', "\\", "&", ";", "v=", "TXT ", "(", ")", "é", "&amp;"),
    minLength: 1,
  });
  fc.assert(
    fc.property(texts, (text) => {
      const { value } = recordValue("TXT", `"${text.replace(/["\\]/g, "\\$&")}"`);
      expect(recordValue("TXT", value).value).toBe(value);
      for (const returned of [value, value.replaceAll("&", "&amp;").replaceAll('"', "&quot;")]) {
        const read = readRecord({ name: "@", type: "txt", value: returned }, zone);
        expect([read.value, ...read.aka.value]).toContain(value);
      }
    }),
    seeded,
  );
});
