import { z } from "zod";
import { type LunanodeClient, lunanodeApi } from "../../../provider/clients/lunanode";
import {
  autoName,
  defineObject,
  inPlace,
  line,
  maybeEscaped,
  type MemoOf,
  replaces,
} from "../../../provider/declaration";
import { isKind } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { unescapeHtml } from "../../../provider/text/html";
import { requireRegion } from "../catalog";
import { idUnder, region } from "../shared";
import { deleteUnlessHeld, type Hold } from "../vm/holders";
import { groupIds, listSecurityGroups } from "../vm/reading";
import type { SecurityRule } from "./security-rule";
import {
  asDeclared,
  deleteRule,
  type Direction,
  effectOf,
  type GroupAddress,
  insertRule,
  listRules,
  ruleSet,
  sameTraffic,
  singleRules,
  type StoredRule,
} from "./security-rules";

interface ReadRule extends StoredRule {
  /** It names a group in a way that no list explains, such as by a UUID. */
  unexplained?: boolean;
}

/** Maps LunaNode's unexplained spelling of a group to the id that we sent when we added the rule. */
const groupMemo = { groupSpellings: z.record(z.string(), z.string()) };
type Memo = MemoOf<typeof groupMemo>;

async function readRules(api: LunanodeClient, group: GroupAddress, memo: Memo): Promise<ReadRule[]> {
  return Promise.all(
    (await listRules(api, group)).map(async (rule) => {
      if (rule.groupId === undefined) return rule;
      const id = (await groupIds(api, group.region, [rule.groupId]))?.[0] ?? memo.groupSpellings?.[rule.groupId];
      return id === undefined ? { ...rule, unexplained: true } : { ...rule, groupId: id === group.id ? "self" : id };
    }),
  );
}

/** Adds a rule that names a group, and notes how LunaNode spells that group. */
async function insertGroupRule(
  api: LunanodeClient,
  group: GroupAddress,
  [direction, rule]: [Direction, SecurityRule],
  memo: Memo,
): Promise<void> {
  const lookalikes = async (): Promise<ReadRule[]> =>
    (await readRules(api, group, memo)).filter(
      (held) =>
        held.unexplained &&
        held.direction === direction &&
        effectOf({ ...held, groupId: rule.groupId }) === effectOf(rule),
    );
  const before = await lookalikes();
  await insertRule(api, group, direction, rule).catch(async (error: unknown) => {
    // One lookalike is this same rule, left by an interrupted run. Re-adding it is the only way to learn its spelling.
    const isDuplicate = isKind(error, "refused") && /exist|duplicate|conflict/i.test(error.details.words ?? "");
    if (!isDuplicate || before.length === 0) throw error;
    for (const held of before) await deleteRule(api, group, held);
    await insertRule(api, group, direction, rule);
  });
  const added = (await lookalikes()).find(({ id }) => !before.some((held) => held.id === id));
  if (added?.groupId && rule.groupId) memo.groupSpellings = { ...memo.groupSpellings, [added.groupId]: rule.groupId };
}

const ruleTraits = { ...sameTraffic, refersTo: "lunanode:SecurityGroup", emptyMeansAnyone: true };

const securityGroup = defineObject({
  type: "lunanode:SecurityGroup",
  api: lunanodeApi,
  evidence: "vendor docs",
  inputs: {
    /** The label. By default, the resource's name plus a suffix. */
    name: autoName(inPlace(line(64))),
    /** Such as `toronto`. Only VMs in this region can join it. */
    region: replaces(region),
    /** What may come in, as a set of rules such as `{ protocol: "tcp", ports: 443 }`. By default, nothing. */
    ingress: inPlace(ruleSet.default([]), ruleTraits),
    /** What may go out. By default, everything; an empty list allows nothing. */
    egress: inPlace(ruleSet.default([{ protocol: "any" }]), ruleTraits),
  },
  identity: ["region", "name"],
  memo: groupMemo,

  list: async (api) =>
    (await listSecurityGroups(api)).map(({ id, name, region }) => ({
      id,
      region,
      vendorCreated: name === "default",
      ...maybeEscaped({ name }),
    })),

  async supplement(api, group, { memo }) {
    const rules = await readRules(api, group, memo);
    return { rules, ingress: asDeclared(rules, "ingress"), egress: asDeclared(rules, "egress") };
  },

  precheck: (api, live, { region }) => !live && region && requireRegion(api, region),

  async create(api, { region, name }) {
    return api.send("securitygroup/create", { region, name }, idUnder("group_id"));
  },

  async converge(api, group, wanted, run) {
    const keyOf = (direction: Direction, rule: SecurityRule): string => `${direction} ${effectOf(rule)}`;
    const goal = new Map(
      (["ingress", "egress"] as const).flatMap((direction) =>
        wanted[direction]
          .flatMap(singleRules)
          .map((rule): [string, [Direction, SecurityRule]] => [keyOf(direction, rule), [direction, rule]]),
      ),
    );
    const held = new Set(group.rules.map((rule) => keyOf(rule.direction, rule)));
    const missing = [...goal].filter(([key]) => !held.has(key)).map(([, entry]) => entry);

    // Adding comes first, so that traffic which both sets allow is never cut off.
    for (const entry of missing) {
      await (entry[1].groupId ? insertGroupRule(api, group, entry, run.memo) : insertRule(api, group, ...entry));
    }
    const present = missing.some(([, { groupId }]) => groupId) ? await readRules(api, group, run.memo) : group.rules;
    for (const rule of present) if (!goal.has(keyOf(rule.direction, rule))) await deleteRule(api, group, rule);
    if (run.changed("name")) {
      await api.send("securitygroup/rename", { region: group.region, group_id: group.id, name: wanted.name });
    }
  },

  delete(api, { id, name, region }, run) {
    const hold: Hold = {
      subject: `The security group "${name}"`,
      region,
      holds: (vm) => vm.groupIds?.includes(id) ?? vm.groups.some((spelt) => [id, name].includes(unescapeHtml(spelt))),
      remedy:
        "It was not deleted. Leaving securityGroupIds out keeps a VM's groups as they are, so list the ones that it " +
        "should have, or write securityGroupIds: [] for none.",
    };
    return deleteUnlessHeld(api, run, hold, () => api.send("securitygroup/delete", { region, group_id: id }));
  },
});

/**
 * A firewall for VMs. A change adds its new rules before it removes the old ones, and rules made elsewhere are drift.
 *
 * @example
 * ```ts
 * const firewall = new lunanode.SecurityGroup("web", {
 *   region: "toronto",
 *   ingress: [
 *     { protocol: "tcp", ports: 443 },
 *     { protocol: "tcp", ports: 22, cidr: "203.0.113.0/24" },
 *   ],
 * });
 * new lunanode.Vm("web", { region: "toronto", plan: "m.2", image: "Ubuntu 24.04", securityGroupIds: [firewall.id] });
 * ```
 *
 * @importId `<id>`: LunaNode's id for the group.
 */
export class SecurityGroup extends resourceClass(securityGroup) {}
export type SecurityGroupArgs = ArgsOf<typeof securityGroup>;
