import { truncateSync } from "node:fs";
import { join } from "node:path";
import { readZoneFile } from "../../../index";
import { sourceMaker } from "../../support/baota";

const source = sourceMaker();
const fileOf = (content) => join(source({ zone: content }), "zone");
const read = (content, origin = "Example.com.") => readZoneFile(fileOf(content), { origin });
const lines = (content) =>
  read(content).map(({ name, type, value, ttl, priority }) =>
    [name, ttl, type, priority, value].filter((part) => part !== undefined).join(" "),
  );

const bind = String.raw`; by named
$ORIGIN .
$TTL 1h
example.com IN SOA ns1.example.net. admin.example.com. ( 2026010101 ; serial (of the day)
    7200 3600 1w 300 )
            NS  ns1.example.net.
       IN 5m MX 10 mail.example.com.
$ORIGIN example.com.
@           txt ( "v=DKIM1\; k=rsa; " ; the key
                  "p=\195" "\169" )
WWW   60 IN CNAME @
*.shop      AAAA 2001:DB8::0:7
_mc._tcp    SRV 0 5 25565 game
@           CAA 0 issue "ca.example.net; account=1"
$ORIGIN lab
@           NS ns.example.org.
www.example.com A 192.0.2.1
`;
const bindRecords = [
  "@ 300 MX 10 mail.example.com.",
  "@ 3600 TXT v=DKIM1; k=rsa; p=é",
  "www 60 CNAME example.com.",
  "*.shop 3600 AAAA 2001:db8::7",
  "_mc._tcp 3600 SRV 0 5 25565 game.example.com.",
  '@ 3600 CAA 0 issue "ca.example.net; account=1"',
  "lab 3600 NS ns.example.org.",
  "www.example.com.lab 3600 A 192.0.2.1",
];

test.each([
  ["as it is", bind],
  ["with CRLF and a byte-order mark", `\uFEFF${bind.replaceAll("\n", "\r\n")}`],
  ["with CR and no last line end", bind.trimEnd().replaceAll("\n", "\r")],
  ["as UTF-16", Buffer.from(`\uFEFF${bind}`, "utf16le")],
  ["as big-endian UTF-16", Buffer.from(`\uFEFF${bind}`, "utf16le").swap16()],
  ["with a comment in Latin-1", Buffer.from(`; café\n${bind}`, "latin1")],
])("BIND's form is read %s", (_, content) => expect(lines(content)).toEqual(bindRecords));

test.each([
  [
    "Cloudflare",
    ";; SOA Record\nexample.com\t3600\tIN\tSOA\ta.ns.example.net. dns.example.net. 1 2 3 4 5\n\napp.example.com.\t1\tIN\tA\t192.0.2.1 ; cf_tags=cf-proxied:true\n",
    ["app 1 A 192.0.2.1"],
  ],
  ["Route 53", "\\052.example.com.\t300\tA\t192.0.2.1\nexample.com. 300 MX 0 .", ["* 300 A 192.0.2.1", "@ 300 MX 0 ."]],
  ["cPanel", "example.com. 14400 IN TYPE257 \\# 9 0005697373 75656361", ['@ 14400 CAA 0 issue "ca"']],
  ["a transfer, which repeats lines", "a 60 A 192.0.2.1\nA 60 A 192.0.2.1", ["a 60 A 192.0.2.1"]],
  [
    "a file without $TTL",
    "a A 192.0.2.1\nb 90 A 192.0.2.1\n A 192.0.2.2",
    ["a A 192.0.2.1", "b 90 A 192.0.2.1", "b 90 A 192.0.2.2"],
  ],
  ["a file without any TTL", "@ SOA ns admin 1 2 3 4 77\na A 192.0.2.1", ["a 77 A 192.0.2.1"]],
])("the habits of %s are understood", (_, content, expected) => expect(lines(content)).toEqual(expected));

test("a key goes by name, type and value alone, and can name a resource", () => {
  const keys = (content, origin?) => read(content, origin).map(({ key }) => key);
  const [one, two] = keys('a 60 AAAA ::1\na TXT "x"');
  expect(keys('b TXT "x"\nA.example.com. 90 TXT x\n  AAAA 0::1').slice(1)).toEqual([two, one]);
  expect(one).toMatch(/^a\.example\.com-AAAA-[\w.=-]+$/);
  expect(new Set([two, ...keys('a TXT "X"\na TXT "x!"'), ...keys('a TXT "x"', "example.org")]).size).toBe(4);
});

test.each([
  ["x SSHFP 1 1 ab", 'has the type "SSHFP"'],
  ["$INCLUDE other.zone", "has $INCLUDE"],
  ["$GENERATE 1-9 h$ A 192.0.2.$", "has $GENERATE"],
  ["other.org. A 192.0.2.1", "is for other.org, which is outside the zone"],
  ["@ CNAME app.example.net.", "is a CNAME for the zone itself"],
  ["x 60 AWS ALIAS A lb.example.net. Z1 false", "is a Route 53 alias"],
  ["x CH TXT a", "has the class CH"],
  ["x 0 A 192.0.2.1", "has a TTL of 0"],
  ["x 1y A 192.0.2.1", 'has "1y" as a TTL'],
  ["x A 192.0.2.1 192.0.2.2", "has 2 word(s) after A"],
  ["x A 192.0.2.256", "has a value for A that must be an IPv4"],
  ["x\\.y A 192.0.2.1", "has a dot inside a label"],
  ['x TXT "open', "has a quote that is not closed"],
  ['x TXT ( "a"\ny A 192.0.2.1', 'has a "(" that is never closed'],
  ['x TXT "\\255"', "has escapes that are not UTF-8"],
  ['x TXT ""', "must not be empty"],
  ["ok MX 20 mail", "repeats an earlier MX record with another priority"],
])("%j is an error that names its line", (line, reason) => {
  const attempt = () => read(`; a zone\nok MX ( 10\n mail )\n${line}\n`);
  expect(attempt).toThrow("\n  line 4 ");
  expect(attempt).toThrow(reason);
});

test("what is no zone file is refused as a whole", () => {
  const large = fileOf("");
  truncateSync(large, 5_000_001);
  expect(() => readZoneFile(large, { origin: "example.com" })).toThrow("larger than the limit of 5 MB");
  expect(() => read("; nothing\n")).toThrow("is empty");
  expect(() => readZoneFile("no.zone", { origin: "example.com" })).toThrow("does not exist");
  expect(() => readZoneFile(large, undefined)).toThrow("needs the name of the zone");
  expect(() => read("x PTR y\n".repeat(1000))).toThrow(/line 10 [^\n]*$/);
});
