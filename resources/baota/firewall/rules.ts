// The server's rules for incoming ports, as both panels list and set them.
import { z } from "zod";
import type { BaotaClient } from "../../../provider/clients/baota";
import { flag, number, text, textOrEmpty } from "../../../provider/clients/replies";
import { leniently } from "../../../provider/dns/names";
import { addressOrRange } from "../../../provider/dns/ranges";
import { HostkitError, isKind, refuse } from "../../../provider/errors";

const PAGE_ROWS = 10_000;

export interface Rule {
  /** `9100`, or `4000-4010`. */
  ports: string;
  protocol: string;
  source?: string | null | undefined;
  action: string;
}

export interface ListedRule extends Rule {
  id: string;
  traffic: string;
  stamp: string;
  vendorCreated: boolean;
}

export function portRange(typed: string): string {
  const [, first = "", last = first] = /^\s*(\d+)\s*(?:[-:]\s*(\d+)\s*)?$/.exec(typed) ?? [];
  const [from, to] = [Number(first), Number(last)];
  if (from < 1 || to > 65_535 || from > to)
    throw new Error('must be a port from 1 to 65535, or a range that runs upwards, such as "4000-4010"');
  return from === to ? String(from) : `${from}-${to}`;
}

export function trafficOf({ ports, protocol, source }: Omit<Rule, "action">): string {
  return `${ports}/${protocol}${source ? `:${source}` : ""}`;
}

export function idOf(rule: Rule): string {
  return `${rule.action}:${trafficOf(rule)}`;
}

const row = z.object({
  Port: text,
  Protocol: text,
  Strategy: text,
  Address: textOrEmpty,
  Chain: textOrEmpty,
  id: textOrEmpty,
  addtime: textOrEmpty,
});

async function routeOf(api: BaotaClient, action: string): Promise<string> {
  return `${(await api.panelKind()) === "aaPanel" ? "v2/" : ""}firewall/com/${action}`;
}

/** Avoids the firewall's `get_status`, which may install packages and run a set-up script. */
export function readServer(api: BaotaClient): Promise<{ port: number; firewall_status: boolean }> {
  return api.send("firewall/GetSshInfo", {}, z.object({ port: number, firewall_status: flag }));
}

export async function listRules(api: BaotaClient): Promise<ListedRule[]> {
  // The panel caches its list for a day and misses changes made in a shell. Older panels have no cache and refuse this.
  await api.send(await routeOf(api, "clean_cache")).catch((error: unknown) => {
    if (!isKind(error, "refused")) throw error;
  });
  const params = { chain: "ALL", p: 1, row: PAGE_ROWS };
  const { data } = await api.send(await routeOf(api, "port_rules_list"), params, z.object({ data: z.array(row) }));
  if (data.length >= PAGE_ROWS) refuse(`The firewall has ${PAGE_ROWS} rules or more, which is more than can be read.`);
  // A firewall that is off lists nothing, though it keeps its rules.
  if (data.length === 0 && !(await readServer(api)).firewall_status) {
    throw new HostkitError(
      "refused",
      "The server's firewall is off, so no rule has any effect, and the panel can neither read nor change one.\n" +
        "Switch it on under Security in the panel.",
    );
  }
  const rules = data
    .filter(({ Chain }) => Chain !== "OUTPUT")
    .map(({ Port, Protocol, Strategy, Address, id, addtime }): ListedRule => {
      const source = ["", "all", "Anywhere"].includes(Address) ? null : leniently(addressOrRange, Address);
      const rule = { ports: leniently(portRange, Port), protocol: Protocol, source, action: Strategy };
      // Only a rule that was made through the panel has a number and a time.
      return {
        ...rule,
        id: idOf(rule),
        traffic: trafficOf(rule),
        stamp: `${id} ${addtime}`,
        vendorCreated: !Number(id) || Protocol.includes("/"),
      };
    });
  // A rule for everyone is listed for IPv4 and for IPv6.
  return [...new Map(rules.map((rule) => [rule.id, rule])).values()];
}

export async function setRule(api: BaotaClient, operation: "add" | "remove", rule: Rule): Promise<void> {
  const { ports: port, protocol, source, action: strategy } = rule;
  const params = { operation, port, protocol, address: source ?? "all", strategy, chain: "INPUT", brief: "Pulumi" };
  try {
    await api.send(await routeOf(api, "set_port_rule"), params);
  } catch (error) {
    if (!isKind(error, "refused") || !error.message.includes("Invalid position") || !source?.includes(":")) throw error;
    throw new HostkitError(
      "refused",
      `The panel cannot add a rule for the IPv6 range ${source} to ufw: "${error.details.words}"\n` +
        "Give single IPv6 addresses as source, or add this rule with ufw itself.",
    );
  }
}
