// A server of the Red Hat family. The panel keeps its rules in firewalld's zone `public`, and lists them from that zone's file.
import type { Panel } from "../panel";
import type { PortRule } from "./state";

/** Only an accept for everyone is a plain port. Any other is a rich rule, to which the panel always gives one family. */
const isPlainPort = ({ address, strategy, ipset }: PortRule): boolean =>
  address === "all" && strategy === "accept" && !ipset;

const familyOf = ({ address }: PortRule): string => (address.includes(":") ? "ipv6" : "ipv4");

/** The panel knows no action but drop, and no source but an address. It calls a plain port IPv4, though that is both. */
export function asListedFromZone(rule: PortRule): PortRule & { family: string } {
  return { ...rule, strategy: rule.strategy === "drop" ? "drop" : "accept", family: familyOf(rule) };
}

function element(rule: PortRule): string[] {
  const port = `<port port="${rule.port}" protocol="${rule.protocol}"/>`;
  if (isPlainPort(rule)) return [port];
  const parts = [
    ...(rule.ipset ? [`<source ipset="${rule.ipset}"/>`] : []),
    ...(rule.address === "all" ? [] : [`<source address="${rule.address}"/>`]),
    port,
    `<${rule.strategy}/>`,
  ];
  return [`<rule family="${familyOf(rule)}">`, ...parts.map((part) => `  ${part}`), "</rule>"];
}

/** The text of one of firewalld's files. They are not on the disk, whose `/etc` belongs to the jail. */
export function firewalldFile({ dialect, state: { firewall } }: Panel, path: string): string | undefined {
  if (dialect.firewall !== "firewalld") return undefined;
  if (path === "/etc/firewalld/firewalld.conf")
    return `# firewalld config file\n\n# Default: public\nDefaultZone=${firewall.defaultZone ?? "public"}\n`;
  if (path !== "/etc/firewalld/zones/public.xml") return undefined;
  const lines = ["<short>Public</short>", ...firewall.rules.flatMap(element)].map((line) => `  ${line}\n`);
  return `<?xml version="1.0" encoding="utf-8"?>\n<zone>\n${lines.join("")}</zone>\n`;
}
