import { zoneRules } from "../../../resources/baota/firewall/firewalld";

const PORT = '<port port="22" protocol="tcp"/>';
const rich = (inside: string, family = ' family="ipv4"') => `<rule${family}>\n${inside}\n</rule>`;

test.each([
  ['<port protocol="tcp" port="22"/>', "accept", undefined],
  [rich(`${PORT}<accept/>`, ""), "accept", undefined],
  [rich(`${PORT}<accept/>`), "accept", "0.0.0.0/0"],
  [rich(`<source address="203.0.113.7/32"/>${PORT}<accept/>`), "accept", "203.0.113.7"],
  [rich(`${PORT}<reject type="icmp6-adm-prohibited"/>`, ' family="ipv6"'), "reject", "::/0"],
  [rich(`<source ipset="office"/>${PORT}<accept/>`), "accept", "unknown"],
  [rich(`<source ipset="banned"/>${PORT}<drop/>`), "drop", null],
  [rich(`<source address="203.0.113.7" invert="True"/>${PORT}<accept/>`), "accept", "unknown"],
  [rich(`<destination address="203.0.113.7"/>${PORT}<accept/>`), "accept", "unknown"],
  [rich(`${PORT}<log prefix="ssh"/>`), "accept", "unknown"],
])("%j is read as %s for %s", (xml, action, source) => {
  expect(zoneRules(`<zone>${xml}</zone>`)).toEqual([expect.objectContaining({ ports: "22", action, source })]);
});

test("comments, forwards and source ports are no port rules", () => {
  const forward = '<forward-port port="22" protocol="tcp" to-port="2222"/>';
  expect(zoneRules(`<!-- ${PORT} -->${forward}${rich('<source-port port="22" protocol="tcp"/><accept/>')}`)).toEqual(
    [],
  );
});
