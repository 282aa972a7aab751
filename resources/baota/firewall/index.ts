import { z } from "zod";
import { baotaApi, type BaotaClient } from "../../../provider/clients/baota";
import {
  defineObject,
  derived,
  local,
  oneOf,
  parsedBy,
  replaces,
  textOrNumber,
  type Waiter,
} from "../../../provider/declaration";
import { addressOrRange } from "../../../provider/dns/ranges";
import { refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { readFirewalld, warningsAbout } from "./firewalld";
import { closedByAdding, closedByRemoving, waysIn } from "./lockout";
import { ALL_IPV6, idOf, listRules, portRange, type Rule, setRule, trafficOf, readServer } from "./rules";

/** Rule changes run one at a time, or two deletes could each rely on the other rule to keep a port open. */
const RULES = "baota firewall";

function sourceRange(typed: string): string {
  const range = addressOrRange(typed);
  if (range.endsWith("/0") && range !== ALL_IPV6) throw new Error("must be left out to mean everyone");
  return range;
}

async function refuseLockingOut(api: BaotaClient, rule: Rule, successors: Rule[]): Promise<void> {
  const ways = await waysIn(api);
  if (!closedByRemoving(rule, [], ways)) return;
  const closedAmong = (rules: Rule[]): string =>
    closedByRemoving(rule, [...rules.filter((other) => idOf(other) !== idOf(rule)), ...successors], ways);
  const [listed, firewalld] = await Promise.all([listRules(api), readFirewalld(api)]);
  // The panel misreads some of firewalld's rules, so a way in counts only if the zone's own file has it too.
  const closed = closedAmong(listed) || (firewalld && closedAmong(firewalld.rules));
  if (!closed) return;
  refuse(
    `The rule ${idOf(rule)} was not removed, because it keeps ${closed} open.\n` +
      "If you have another way in, first run `pulumi up` with allowLockout: true on this rule and no other change to it.\n" +
      "To leave it on the server and stop managing it, use `pulumi state delete`.",
  );
}

/** Refuses a second rule for the same traffic. The panel would silently skip a new drop, or overwrite an old one. */
async function refuseOpposite(api: BaotaClient, rule: Rule): Promise<void> {
  const opposite = (await listRules(api)).find(({ traffic }) => traffic === trafficOf(rule));
  if (!opposite) return;
  refuse(
    `The rule was not added, because the firewall has ${opposite.id}, and holds one rule for the same traffic.\n` +
      `Remove that one first, or adopt it as it is with the resource option { import: "${opposite.id}" } and then change its action.`,
  );
}

async function warnOfFirewalld(api: BaotaClient, rule: Rule, run: Pick<Waiter, "warn">): Promise<void> {
  const firewalld = await readFirewalld(api);
  for (const warning of firewalld ? warningsAbout(rule, firewalld) : []) run.warn(warning);
}

const firewallRule = defineObject({
  type: "baota:FirewallRule",
  api: baotaApi,
  limits: async (api) =>
    (await readServer(api)).firewall_status ? [] : ["The firewall is off, so no rule can be set."],
  evidence: "recorded",
  inputs: {
    /** A port such as `9100`, or a range such as `"4000-4010"`. */
    ports: replaces(textOrNumber.pipe(parsedBy(portRange))),
    /** `tcp` by default. For both, declare two rules. */
    protocol: replaces(oneOf("tcp", "udp").default("tcp")),
    /** An IP address or a CIDR range. By default, everyone. Under firewalld, a drop needs a twin with `"::/0"` to hold over IPv6. */
    source: replaces(parsedBy(sourceRange).optional(), { removable: true, emptyMeansAnyone: true }),
    /** `accept` by default. */
    action: replaces(oneOf("accept", "drop").default("accept")),
    /** Allows a drop on the panel's port or SSH's, and removing the accept that keeps one open. For that, run `pulumi up` with it first. */
    allowLockout: local(z.boolean().optional(), { normalize: (consent) => consent || undefined }),
    /** The ports, protocol and source in one. The firewall holds one rule for it, so a change of `action` deletes first. */
    traffic: derived<string>({ exclusive: true }),
  },
  identity: ["ports", "protocol", "source", "action"],

  review(args, { unknown }) {
    const { ports, protocol, source } = args;
    if (ports && protocol && !unknown("source")) args.traffic = trafficOf({ ports, protocol, source });
  },

  list: listRules,

  async supplement(api, listed, context) {
    if (context.phase === "read") await warnOfFirewalld(api, listed, context);
    return {};
  },

  async precheck(api, live, { ports, protocol, source, action, allowLockout }, { replacing, unknown }) {
    if (live || !ports || !protocol || !action || unknown("source", "allowLockout")) return;
    const wanted = { ports, protocol, source, action };
    const closed = action === "drop" && !allowLockout && closedByAdding(wanted, await waysIn(api));
    if (closed) {
      refuse(
        `The rule was not added, because it would cut ${wanted.source ?? "everyone"} off from ${closed}.\n` +
          "Leave that port out. If you keep a way in, set allowLockout: true.",
      );
    }
    // Once this rule exists, the old rule can no longer be given allowLockout, so its delete is checked now.
    if (replacing?.ports && replacing.protocol && replacing.action === "accept" && !replacing.allowLockout) {
      const old = { ports: replacing.ports, protocol: replacing.protocol, source: replacing.source, action: "accept" };
      if ((await listRules(api)).some(({ id }) => id === idOf(old))) await refuseLockingOut(api, old, [wanted]);
    }
  },

  async create(api, wanted, { exclusively }) {
    await exclusively(RULES, async () => {
      // This check is not in `precheck`, because a rehearsal would find the rule that this one replaces.
      await refuseOpposite(api, wanted);
      await setRule(api, "add", wanted);
    });
  },

  converge: (api, live, _wanted, run) => warnOfFirewalld(api, live, run),

  delete: (api, live, run) =>
    run.exclusively(RULES, async () => {
      if (live.action === "accept" && !run.prior.allowLockout) await refuseLockingOut(api, live, []);
      await setRule(api, "remove", live);
    }),
});

/**
 * A rule for incoming connections in the server's own firewall, which must be on.
 *
 * @example
 * ```ts
 * new baota.FirewallRule("metrics", { ports: 9100, source: "203.0.113.0/24" });
 * ```
 *
 * @importId `accept:9100/tcp:203.0.113.0/24`: the rule's action, ports, protocol and source.
 */
export class FirewallRule extends resourceClass(firewallRule) {}
export type FirewallRuleArgs = ArgsOf<typeof firewallRule>;
