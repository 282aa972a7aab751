// The port rules of a server with ufw or firewalld.
import { raise } from "../exception";
import type { Actions, Outcome, Panel } from "../panel";
import type { Params } from "../params";
import { removeWhere } from "../state";
import { asListedFromZone } from "./firewalld";
import type { FirewallState, PortRule } from "./state";

const sameTraffic = (a: PortRule, b: PortRule): boolean =>
  a.port === b.port && a.protocol === b.protocol && a.address === b.address;
const same = (a: PortRule, b: PortRule): boolean => sameTraffic(a, b) && a.strategy === b.strategy;

/** ufw shows nothing while it is off, and a rule for everyone once for each family. */
function shownByUfw({ on, rules }: FirewallState): (PortRule & { family: string })[] {
  return (on ? ["ipv4", "ipv6"] : []).flatMap((family) =>
    rules
      .filter(({ address }) => address === "all" || address.includes(":") === (family === "ipv6"))
      .map((rule) => ({ ...rule, family })),
  );
}

function rows({ dialect, state: { firewall } }: Panel): object[] {
  const shown = dialect.firewall === "ufw" ? shownByUfw(firewall) : firewall.rules.map(asListedFromZone);
  return shown.map((rule) => {
    const { id = 0, brief = "", addtime = "--" } = firewall.notes.find((note) => same(note, rule)) ?? {};
    const { port: Port, protocol: Protocol, strategy: Strategy, address: Address, family: Family } = rule;
    return { Port, Protocol, Family, Strategy, Chain: "INPUT", Address, id, sid: 0, brief, domain: "", addtime };
  });
}

function list(panel: Panel, params: Params): object {
  const { firewall } = panel.state;
  if (panel.dialect.firewallApi === "unpaged") return rows(panel);
  if (!firewall.cached?.length) firewall.cached = rows(panel);
  const query = params.optional("query") ?? "";
  const found = firewall.cached.filter((row) => "Port" in row && String(row.Port).includes(query));
  const size = params.integer("row", 20);
  if (!panel.isBt && found.length === 0) return { count: 0, p: params.integer("p", 1), row: size, data: [] };
  const shift = (params.integer("p", 1) - 1) * size;
  const page = `<div><span class='Pcount'>${panel.say(`共${found.length}条`, `Total ${found.length}`)}</span></div>`;
  return { page, shift: String(shift), row: String(size), data: found.slice(shift, shift + size) };
}

/** Returns ufw's complaint, if it has one. It keeps one rule for the same traffic. */
function addToUfw(rules: PortRule[], rule: PortRule): string | undefined {
  const [isIpv6, isPlain] = [rule.address.includes(":"), rule.address === "all" && rule.strategy === "accept"];
  if (rule.port.split("-").some((port) => !(Number(port) >= 1 && Number(port) <= 65_535))) return "Bad port";
  // The panel puts every other rule first, which an IPv6 range cannot be.
  if (isIpv6 && rule.address.includes("/")) return "Invalid position '1'";
  const rival = rules.find((other) => sameTraffic(other, rule));
  if (!rival) rules.splice(isPlain || isIpv6 ? rules.length : 0, 0, rule);
  else if (isPlain || isIpv6) rival.strategy = rule.strategy;
  return undefined;
}

/** firewalld keeps an accept and a drop for the same traffic side by side. */
function addToFirewalld(rules: PortRule[], rule: PortRule): undefined {
  if (!rules.some((held) => !held.ipset && same(held, rule))) rules.push(rule);
}

function setRule(panel: Panel, params: Params): Outcome {
  const { firewall } = panel.state;
  if (!firewall.on)
    return panel.err("请先启动防火墙后再设置规则！", "Please activate the firewall before setting up the rules!");
  const asked = {
    port: params.text("port"),
    protocol: params.optional("protocol") ?? "tcp",
    address: params.optional("address") || "all",
    strategy: params.optional("strategy") ?? "accept",
  };
  for (const value of Object.values(asked)) panel.passToShell("set_port_rule", value);
  const rules = (asked.protocol === "all" ? ["tcp", "udp"] : [asked.protocol]).map((protocol) => ({
    ...asked,
    protocol,
  }));
  if (params.optional("operation") === "remove") {
    removeWhere(firewall.notes, (note) => same(note, asked));
    removeWhere(firewall.rules, (held) => !held.ipset && rules.some((rule) => same(held, rule)));
  } else {
    if (panel.isBt && firewall.rules.some((held) => same(held, asked)))
      return { status: false, msg: `端口${asked.port}已存在，请勿重复添加` };
    if (!firewall.notes.some((note) => same(note, asked))) {
      const brief = params.optional("brief") ?? "";
      firewall.notes.push({ ...asked, id: panel.nextId(firewall.notes), brief, addtime: panel.dateTime() });
    }
    const add = panel.dialect.firewall === "ufw" ? addToUfw : addToFirewalld;
    const [complaint] = rules.flatMap((rule) => add(firewall.rules, rule) ?? []);
    if (complaint)
      return panel.err(`规则设置失败:ERROR: ${complaint}\n`, `The rule setup failed:ERROR: ${complaint}\n`);
  }
  firewall.cached = undefined;
  return panel.ok("设置成功", "The setup was successful");
}

/** Under `firewall/com`, which on aaPanel answers so only below `/v2`. */
export const portRuleActions: Actions = {
  reads: {
    port_rules_list: list,
    clean_cache(panel) {
      if (panel.dialect.firewallApi === "unpaged") raise("the model has no such method");
      panel.state.firewall.cached = undefined;
      return panel.ok("清除缓存成功", "Cache cleared successfully");
    },
  },
  writes: { set_port_rule: setRule },
};

export const firewallActions: Actions = {
  reads: {
    GetSshInfo: ({ state: { firewall } }) => ({
      port: firewall.sshPort,
      status: false,
      ping: true,
      firewall_status: firewall.on,
    }),
  },
};
