import { randomUUID } from "node:crypto";
import { cidrVersion } from "../core/addresses";
import { insert, where } from "../core/records";
import { type Actions, type Call, lookUpIn, perhapsId, refuse, regionOf } from "./call";
import { allowAll } from "./catalog";
import { collection, numbered } from "./replies";
import type { Group, Rule } from "./state";
import { vmOf } from "./vm-tasks";

function groupOf(call: Call, region = regionOf(call), parameter = "group_id"): Group {
  return lookUpIn(region, call.state.groups, call.params.required(parameter), "security group");
}

function parseRule(call: Call, group: Group): Rule {
  const { params } = call;
  const rule: Rule = {
    id: randomUUID(),
    direction: params.oneOf("direction", ["ingress", "egress"]),
    ipVersion: params.oneOf("type", ["4", "6"]) === "4" ? 4 : 6,
    protocol: params.oneOf("protocol", ["*", "tcp", "udp", "icmp"]),
    portMin: params.optionalInteger("port_min", 0, 65_535),
    portMax: params.optionalInteger("port_max", 0, 65_535),
    label: params.optional("label"),
  };
  const { portMin, portMax } = rule;
  if ((portMin === undefined) !== (portMax === undefined) || (portMin ?? 0) > (portMax ?? 0))
    refuse("invalid port range");
  if (portMin !== undefined && rule.protocol === "*") refuse("a port range needs a protocol");
  if (params.oneOf("remote_type", ["cidr", "group"]) === "group") {
    return { ...rule, remoteGroupId: groupOf(call, group.region, "remote_value").id };
  }
  const cidr = params.required("remote_value");
  if (cidrVersion(cidr) !== rule.ipVersion) refuse("invalid remote_value");
  if (cidr.endsWith("/0")) return rule;
  return { ...rule, remoteCidr: cidr.includes("/") ? cidr : `${cidr}/${rule.ipVersion === 4 ? 32 : 128}` };
}

function meaning(rule: Rule): string {
  const { direction, ipVersion, protocol, portMin, portMax, remoteCidr, remoteGroupId } = rule;
  return [direction, ipVersion, protocol, portMin, portMax, remoteCidr, remoteGroupId].join();
}

function ruleRow({ cloud: { dialect }, state }: Call, rule: Rule): Record<string, unknown> {
  const wholeRange = rule.ipVersion === 4 ? "0.0.0.0/0" : "::/0";
  const anywhere = dialect.anywhere === "star" ? "*" : wholeRange;
  const ports =
    rule.portMin === rule.portMax && dialect.portRange === "short"
      ? rule.portMin
      : [rule.portMin, rule.portMax].join(dialect.portRange === "colon" ? ":" : "-");
  return {
    id: rule.id,
    direction: rule.direction,
    ethertype: `IPv${rule.ipVersion}`,
    protocol: dialect.protocolCase === "upper" ? rule.protocol.toUpperCase() : rule.protocol,
    port_range: rule.portMin === undefined ? "*" : ports,
    remote: state.groups.get(rule.remoteGroupId ?? "")?.[dialect.remoteGroupShownAs] ?? rule.remoteCidr ?? anywhere,
    label: rule.label,
  };
}

export const groupActions: Actions = {
  "securitygroup/list": ({ cloud, state }) => {
    const rows = where(state.groups).map(({ id, name, region }) => ({ securitygroup_id: Number(id), name, region }));
    return collection(cloud, "securitygroups", rows, "arrays", "securitygroup_id");
  },
  "securitygroup/create": (call) => {
    const wanted = { region: regionOf(call), name: call.params.required("name"), rules: allowAll("egress") };
    return {
      group_id: Number(insert(call.state.groups, { id: call.cloud.nextId(), uuid: randomUUID(), ...wanted }).id),
    };
  },
  "securitygroup/rename": (call) => {
    groupOf(call).name = call.params.required("name");
  },
  "securitygroup/delete": (call) => {
    const { vms, groups } = call.state;
    const { id, uuid, stock } = groupOf(call);
    if (stock) refuse("the default security group cannot be deleted");
    if (where(vms, (vm) => vm.groupIds.includes(id)).length > 0) refuse(`Security Group ${uuid} in use.`);
    groups.delete(id);
    for (const other of groups.values()) other.rules = other.rules.filter((rule) => rule.remoteGroupId !== id);
  },
  "securitygroup/rule-list": (call) => numbered(groupOf(call).rules.map((rule) => ruleRow(call, rule))),
  "securitygroup/rule-insert": (call) => {
    const group = groupOf(call);
    const rule = parseRule(call, group);
    if (group.rules.some((other) => meaning(other) === meaning(rule))) refuse("Security group rule already exists.");
    group.rules.push(rule);
    return perhapsId(call.cloud, "rule_id", rule.id);
  },
  "securitygroup/rule-delete": (call) => {
    const { rules } = groupOf(call);
    const ruleId = call.params.required("rule_id");
    const index = rules.findIndex(({ id }) => id === ruleId);
    if (index < 0) refuse("invalid rule");
    rules.splice(index, 1);
  },
  "vm/securitygroup-add": (call) => {
    const vm = vmOf(call);
    const { id } = groupOf(call, vm.region);
    if (vm.groupIds.includes(id)) refuse("the security group already exists on this VM");
    vm.groupIds.push(id);
  },
  "vm/securitygroup-remove": (call) => {
    const vm = vmOf(call);
    const { id } = groupOf(call, vm.region);
    if (!vm.groupIds.includes(id)) refuse("the security group is not associated with this VM");
    vm.groupIds = vm.groupIds.filter((other) => other !== id);
  },
};
