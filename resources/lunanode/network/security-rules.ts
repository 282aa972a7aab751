// A security group's rules, as people declare them and as LunaNode keeps them: one for each IP version.
import { z } from "zod";
import type { LunanodeClient } from "../../../provider/clients/lunanode";
import { text, textOrEmpty } from "../../../provider/clients/replies";
import { line, oneOf, parsedBy, remark, setOf, sortedSet } from "../../../provider/declaration";
import { leniently } from "../../../provider/dns/names";
import { cidrRange } from "../../../provider/dns/ranges";
import { unescapeHtml } from "../../../provider/text/html";
import { numberedList } from "../shared";
import type { SecurityRule } from "./security-rule";

export type Direction = "ingress" | "egress";

export interface StoredRule extends SecurityRule {
  id: string;
  direction: Direction;
}

const ALL_PORTS = /^[01]-65535$/;

function portRange(typed: string): number | string {
  const [, from, to = from] = /^\s*(\d+)\s*(?:[-–:]\s*(\d+)\s*)?$/.exec(typed) ?? [];
  const [min, max] = [Number(from), Number(to)];
  if (!(min <= max && max >= 1 && max <= 65_535)) {
    throw new Error('must be a port from 1 to 65535, or a range such as "8000-8100". Several ports take a rule each');
  }
  return min === max ? min : `${min}-${max}`;
}

const versionOf = (cidr: string): 4 | 6 => (cidr.includes(":") ? 6 : 4);

const declaredRule = z
  .strictObject({
    protocol: oneOf("tcp", "udp", "icmp", "any"),
    ports: z
      .union([z.string(), z.number()], 'must be a port, or a range such as "8000-8100"')
      .transform(String)
      .pipe(parsedBy(portRange))
      .optional(),
    cidr: parsedBy(cidrRange).optional(),
    groupId: line(64).optional(),
    ipVersion: z.literal([4, 6]).optional(),
    label: remark(255).optional(),
  })
  .refine(
    ({ protocol, ports }) => ports === undefined || ["tcp", "udp"].includes(protocol),
    "has ports, which need tcp or udp",
  )
  .refine(({ cidr, groupId }) => !cidr || !groupId, "has both cidr and groupId. Make it two rules")
  .refine(
    ({ cidr, ipVersion }) => !cidr || !ipVersion || versionOf(cidr) === ipVersion,
    "has a cidr of the other ipVersion",
  );

export const ruleSet: z.ZodType<SecurityRule[], SecurityRule[]> = setOf(declaredRule);

/** Normalises a rule by dropping "all ports" and "anywhere", which are the defaults. */
function plainRule({ protocol, ports, cidr, groupId, ipVersion, label }: SecurityRule): SecurityRule {
  return {
    protocol,
    ports: ALL_PORTS.test(String(ports)) ? undefined : ports,
    cidr: cidr?.endsWith("/0") ? undefined : cidr,
    groupId,
    ipVersion: cidr ? versionOf(cidr) : ipVersion,
    label,
  };
}

/** The rules that LunaNode keeps for a declared one. */
export function singleRules(declared: SecurityRule): SecurityRule[] {
  const rule = plainRule(declared);
  return rule.ipVersion ? [rule] : ([4, 6] as const).map((ipVersion) => ({ ...rule, ipVersion }));
}

/** What a single rule allows. */
export function effectOf({ protocol, ports, cidr, groupId, ipVersion }: SecurityRule): string {
  return [protocol, ports, cidr, groupId, ipVersion].join();
}

export const sameTraffic = {
  normalize: (rules: SecurityRule[]): string[] => sortedSet(rules.flatMap(singleRules).map(effectOf)),
};

/** Converts stored rules to the declared form. Matching IPv4 and IPv6 rules merge into one. */
export function asDeclared(stored: StoredRule[], direction: Direction): SecurityRule[] {
  const rules = stored.filter((rule) => rule.direction === direction);
  const effects = new Set(rules.map(effectOf));
  const twinned = (rule: SecurityRule): boolean =>
    ([4, 6] as const).every((ipVersion) => effects.has(effectOf({ ...rule, ipVersion })));
  return sortedSet(
    rules
      .filter((rule) => rule.ipVersion === 4 || !twinned(rule))
      .map((rule) => {
        const { protocol, ports, cidr, groupId, ipVersion, label } = rule;
        return { protocol, ports, cidr, groupId, ipVersion: cidr || twinned(rule) ? undefined : ipVersion, label };
      }),
  );
}

/** LunaNode may hold a protocol that cannot be declared, which then shows as drift. */
const heldProtocol = textOrEmpty
  .transform((word): unknown => word.trim().toLowerCase().replace(/^\*?$/, "any"))
  .pipe(z.custom<SecurityRule["protocol"]>());

const storedRules = numberedList(
  z
    .object({
      id: text,
      direction: oneOf("ingress", "egress"),
      ethertype: text,
      protocol: heldProtocol,
      port_range: textOrEmpty,
      remote: textOrEmpty,
      label: textOrEmpty,
    })
    .transform(({ id, direction, ethertype, protocol, port_range, remote, label }): StoredRule => {
      const given = (word: string): string | undefined => (["", "*"].includes(word.trim()) ? undefined : word.trim());
      const isRange = /^[\da-f]*[.:][\da-f.:]+(\/\d+)?$/i.test(remote);
      const rule = plainRule({
        protocol,
        ports: given(port_range) && leniently(portRange, port_range),
        cidr: isRange ? leniently(cidrRange, remote) : undefined,
        groupId: isRange ? undefined : given(unescapeHtml(remote)),
        ipVersion: ethertype.endsWith("6") ? 6 : 4,
        label: unescapeHtml(label) || undefined,
      });
      return { ...rule, id, direction };
    }),
);

export interface GroupAddress {
  id: string;
  region: string;
}

/** A `groupId` here is LunaNode's own spelling, which may be a name, an id or a UUID. */
export function listRules(api: LunanodeClient, { id, region }: GroupAddress): Promise<StoredRule[]> {
  return api.send("securitygroup/rule-list", { region, group_id: id }, storedRules);
}

export function insertRule(
  api: LunanodeClient,
  group: GroupAddress,
  direction: Direction,
  { protocol, ports, cidr, groupId, ipVersion, label }: SecurityRule,
): Promise<unknown> {
  const [port_min, port_max = port_min] = ports === undefined ? [] : String(ports).split("-");
  return api.send("securitygroup/rule-insert", {
    region: group.region,
    group_id: group.id,
    direction,
    type: ipVersion,
    protocol: protocol === "any" ? "*" : protocol,
    port_min,
    port_max,
    remote_type: groupId ? "group" : "cidr",
    remote_value: (groupId === "self" ? group.id : groupId) ?? cidr ?? (ipVersion === 6 ? "::/0" : "0.0.0.0/0"),
    label: label || undefined,
  });
}

export function deleteRule(api: LunanodeClient, group: GroupAddress, { id }: StoredRule): Promise<unknown> {
  return api.send("securitygroup/rule-delete", { region: group.region, group_id: group.id, rule_id: id });
}
