// The server's rules for incoming ports, as both panels list and set them.
import { z } from "zod";
import type { BaotaClient, PanelKind } from "../../../provider/clients/baota";
import { isTurnedDown } from "../../../provider/clients/baota-replies";
import { flag, number, text, textOrEmpty } from "../../../provider/clients/replies";
import { leniently } from "../../../provider/dns/names";
import { addressOrRange } from "../../../provider/dns/ranges";
import { HostkitError, isKind, lackedBy, refuse } from "../../../provider/errors";

const PAGE_ROWS = 10_000;
/** Baota 7.9 has no port rules, and the source of 8 to 10 is not public. So an older panel is tried before it is refused. */
const LOWEST_VERSION: Record<PanelKind, string> = { Baota: "11.1", aaPanel: "7.10" };

export const ALL_IPV6 = "::/0";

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
const rows = z.array(row);

const server = z.object({ port: number, firewall_status: flag });
type Server = z.output<typeof server>;

/** aaPanel before 7.39 answers with a bare list, and has no cache to clean. */
const withoutCache = new WeakSet<BaotaClient>();

async function routeOf(api: BaotaClient, action: string): Promise<string> {
  return `${(await api.panelKind()) === "aaPanel" ? "v2/" : ""}firewall/com/${action}`;
}

/** Avoids the firewall's `get_status`, which may install packages and run a set-up script. */
function askServer(api: BaotaClient): Promise<Server> {
  return api.send("firewall/GetSshInfo", {}, server);
}

export function readServer(api: BaotaClient): Promise<Server> {
  return api.remember("ssh and firewall", () => askServer(api));
}

/** Blames a failure on the panel's version, if that is older than any that is known to have port rules. */
async function blameVersion(api: BaotaClient, error: unknown): Promise<never> {
  const lacking = isTurnedDown(error) && (await api.missingVersion(LOWEST_VERSION));
  if (!lacking) throw error;
  throw new HostkitError(
    "refused",
    `baota.FirewallRule needs ${lacking}: it does not answer firewall/com.\n` +
      "Update the panel, or remove the rule from the program. If it is in state, `pulumi state delete` forgets it.",
    { lacking, final: true },
  );
}

async function readRows(api: BaotaClient): Promise<z.output<typeof rows>> {
  // The panel caches its list for a day and misses changes made in a shell. Older panels have no cache, and fail here.
  if (!withoutCache.has(api)) await api.send(await routeOf(api, "clean_cache")).catch(() => undefined);
  const params = { chain: "ALL", p: 1, row: PAGE_ROWS };
  const reply = await api
    .send(await routeOf(api, "port_rules_list"), params, z.union([z.object({ data: rows }), rows]))
    .catch((error: unknown) => blameVersion(api, error));
  if (!Array.isArray(reply)) return reply.data;
  withoutCache.add(api);
  return reply;
}

/** What the panel lacks for firewall rules, to follow "it needs". Nothing if it can have them. It only reads. */
export async function firewallLacks(api: BaotaClient): Promise<string | undefined> {
  try {
    await readRows(api);
    return undefined;
  } catch (error) {
    if (!lackedBy(error)) throw error;
    return lackedBy(error);
  }
}

export async function listRules(api: BaotaClient): Promise<ListedRule[]> {
  const data = await readRows(api);
  if (data.length >= PAGE_ROWS) refuse(`The firewall has ${PAGE_ROWS} rules or more, which is more than can be read.`);
  // While it is off, firewalld lists its rules and ufw lists none. An empty list would pass for proof that they are gone,
  // so it needs a fresh answer.
  const { firewall_status: isOn } = await (data.length === 0 ? askServer(api) : readServer(api));
  if (!isOn) {
    throw new HostkitError(
      "refused",
      "The server's firewall is off, so no rule has any effect, and the panel cannot change one.\n" +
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
