// What firewalld really has. The panel lists a reject as an accept, and a rule for an ipset as one for everyone.
import type { BaotaClient } from "../../../provider/clients/baota";
import { leniently } from "../../../provider/dns/names";
import { addressOrRange } from "../../../provider/dns/ranges";
import { isKind } from "../../../provider/errors";
import { RemoteFiles } from "../files/remote-files";
import { ALL_IPV6, idOf, portRange, type Rule } from "./rules";

const ALL_IPV4 = "0.0.0.0/0";
const WHOLE_FAMILY: Record<string, string> = { ipv4: ALL_IPV4, ipv6: ALL_IPV6 };
/** The source of an accept that depends on more than an address. It includes no address. */
const UNKNOWN = "unknown";

interface ZoneRule extends Rule {
  /** The id that the panel's list gives it. */
  listedAs: string;
}

export interface Firewalld {
  defaultZone: string;
  /** The port rules of the zone `public`, which is the only one that the panel reads and writes. */
  rules: ZoneRule[];
}

function attribute(xml: string, element: string, name: string): string | undefined {
  return new RegExp(`<${element}\\s(?:[^>]*\\s)?${name}\\s*=\\s*["']([^"']*)`).exec(xml)?.[1];
}

/** Takes a plain `<port>` or a whole `<rule>`. In doubt, a denial holds for everyone and an accept for nobody. */
function zoneRule(xml: string): ZoneRule[] {
  const [port, protocol] = [attribute(xml, "port", "port"), attribute(xml, "port", "protocol")];
  if (!port || !protocol) return [];
  const ports = leniently(portRange, port);
  const written = attribute(xml, "source", "address");
  const address = written && leniently(addressOrRange, written);
  const verb = xml.startsWith("<port") ? "accept" : /<(accept|drop|reject)\b/.exec(xml)?.[1];
  const listedAs = idOf({ ports, protocol, source: address, action: verb === "drop" ? verb : "accept" });
  const rule = { ports, protocol, action: verb ?? "accept", listedAs };
  const hasOtherConditions = /\s(ipset|mac)\s*=|\sinvert\s*=\s*["'](true|yes)|<destination\b/i.test(xml);
  if (!verb || hasOtherConditions) return [{ ...rule, source: rule.action === "accept" ? UNKNOWN : null }];
  return [{ ...rule, source: address ?? WHOLE_FAMILY[attribute(xml, "rule", "family") ?? ""] }];
}

export function zoneRules(xml: string): ZoneRule[] {
  return (xml.replace(/<!--.*?-->/gs, "").match(/<rule\b.*?<\/rule>|<port\s[^>]*>/gs) ?? []).flatMap(zoneRule);
}

/** Nothing on a server without firewalld. A file that the panel will not show counts as empty, and so vouches for no rule. */
export async function readFirewalld(api: BaotaClient): Promise<Firewalld | undefined> {
  const read = (file: string): Promise<string | undefined> =>
    new RemoteFiles(api).readText(`/etc/firewalld/${file}`).catch((error: unknown) => {
      if (!isKind(error, "refused")) throw error;
      return "";
    });
  const config = await api.remember("firewalld.conf", () => read("firewalld.conf"));
  if (config === undefined) return undefined;
  return {
    defaultZone: /^\s*DefaultZone\s*=\s*(\S+)/m.exec(config)?.[1] ?? "public",
    rules: zoneRules((await read("zones/public.xml")) ?? ""),
  };
}

function ipv6Warning(drop: Rule, rules: Rule[]): string[] {
  const [from = NaN, to = from] = drop.ports.split("-").map(Number);
  const overIpv6 = rules
    .filter(({ protocol, source }) => protocol === drop.protocol && (!source || source.includes(":")))
    .map((rule) => {
      const [first = NaN, last = first] = rule.ports.split("-").map(Number);
      return { ...rule, covers: first <= from && to <= last, overlaps: first <= to && from <= last };
    });
  if (overIpv6.some(({ action, source, covers }) => action !== "accept" && source === ALL_IPV6 && covers)) return [];
  const accepts = overIpv6.filter(({ action, overlaps }) => action === "accept" && overlaps).map(idOf);
  return [
    `${idOf(drop)} holds for IPv4 only, as the panel writes it to firewalld. ` +
      `Over IPv6, ${accepts.join(" or ") || "any rule or service that accepts the port"} still lets connections in. ` +
      `Add the same drop with source: "${ALL_IPV6}"`,
  ];
}

/** The ways in which a listed rule does less than it says. */
export function warningsAbout(rule: Rule, { defaultZone, rules }: Firewalld): string[] {
  const id = idOf(rule);
  const behindIt = rules.filter(({ listedAs }) => listedAs === id);
  // The files can be left over on a server that now has ufw.
  if (behindIt.length === 0) return [];
  if (defaultZone !== "public") {
    return [
      `${id} is in firewalld's zone public, but the default zone is ${defaultZone}. ` +
        "It holds only for the interfaces and sources that are assigned to public",
    ];
  }
  if (behindIt.some((held) => idOf(held) === id)) return [];
  if (rule.action === "drop" && behindIt.some(({ source }) => source === ALL_IPV4)) return ipv6Warning(rule, rules);
  return [
    `The panel lists ${id}, but firewalld's rule is another: a reject, say, or one for an ipset or for one IP version. ` +
      "See `firewall-cmd --zone=public --list-rich-rules`",
  ];
}
