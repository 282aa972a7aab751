// Detects rules that would close the panel's port or SSH, after which only the host's console gives access.
import type { BaotaClient } from "../../../provider/clients/baota";
import { leniently } from "../../../provider/dns/names";
import { cidrRange } from "../../../provider/dns/ranges";
import { RemoteFiles } from "../files/remote-files";
import { readServer, type Rule } from "./rules";

export interface WayIn {
  name: string;
  port: number;
}

/** Behind a proxy, the panel has one port of its own and another by which it is reached. */
export async function waysIn(api: BaotaClient): Promise<WayIn[]> {
  const [ssh, own] = await Promise.all([
    readServer(api),
    new RemoteFiles(api).readText("/www/server/panel/data/port.pl"),
  ]);
  const panel = [...new Set([api.port, Number(own) || api.port])].map((port) => ({ name: "the panel's API", port }));
  return [...panel, { name: "SSH", port: ssh.port }];
}

function governs({ ports, protocol }: Rule, { port }: WayIn): boolean {
  const [from = NaN, to = from] = ports.split("-").map(Number);
  return protocol.includes("tcp") && from <= port && port <= to;
}

/** Whether every address of the inner source is one of the outer's. */
function includes(outer: Rule["source"], inner: Rule["source"]): boolean {
  if (!outer || !inner) return !outer;
  const [range, part] = [leniently(cidrRange, outer), leniently(cidrRange, inner)];
  const bits = (cidr: string): number => Number(cidr.split("/")[1]);
  return bits(range) <= bits(part) && leniently(cidrRange, part.replace(/\d+$/, String(bits(range)))) === range;
}

const describe = (ways: WayIn[]): string => ways.map(({ name, port }) => `${name} (port ${port})`).join(" and ");

/** The ways in that a drop would close. A drop with a source counts too, as the admins' addresses are unknown. */
export function closedByAdding(rule: Rule, ways: WayIn[]): string {
  return describe(ways.filter((way) => rule.action !== "accept" && governs(rule, way)));
}

/** The ways in that only this accept keeps open. Rule order is unknown, so any overlapping drop is assumed to win. */
export function closedByRemoving(rule: Rule, others: Rule[], ways: WayIn[]): string {
  const staysOpen = (way: WayIn): boolean => {
    const governing = others.filter((other) => governs(other, way));
    const meets = ({ source }: Rule): boolean => includes(source, rule.source) || includes(rule.source, source);
    return (
      governing.some(({ action, source }) => action === "accept" && includes(source, rule.source)) &&
      !governing.some((other) => other.action !== "accept" && meets(other))
    );
  };
  return describe(ways.filter((way) => rule.action === "accept" && governs(rule, way) && !staysOpen(way)));
}
