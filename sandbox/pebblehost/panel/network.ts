import { cidrVersion } from "../../core/addresses";
import { insert, where } from "../../core/records";
import { json, type Reply } from "../../core/simulator";
import { type Call, childOf, fail, type Item, listOf, type Routes, upstreamOnly, vendorOnly } from "./call";
import type { Allocation, FirewallRule } from "./state";
import { SERVER_IP } from "./stock";
import { throttleCreate } from "./throttle";
import { invalid, isTrue, validate } from "./validation";

function allocationOf(call: Call): Allocation {
  return childOf(call, (server) => server.allocations);
}

function ruleOf(call: Call): FirewallRule {
  return childOf(call, (server) => server.firewall);
}

export function allocationItem({ id, port, notes, isDefault }: Allocation): Item {
  return {
    object: "allocation",
    attributes: { id, ip: SERVER_IP, ip_alias: null, port, notes, is_default: isDefault },
  };
}

function makePrimary(call: Call): Reply {
  const primary = allocationOf(call);
  for (const allocation of call.server.allocations.values()) allocation.isDefault = allocation === primary;
  return json(allocationItem(primary));
}

function ruleItem(rule: FirewallRule): Item {
  return { object: "server_firewall", attributes: { ...rule, is_tcpshield: null } };
}

function parseRule({ body }: Call): Omit<FirewallRule, "id"> {
  validate(body, { port: "required|integer|min:1|max:65535", ip: "string", priority: "integer", allow: "boolean" });
  const ip = String(body.ip ?? "0.0.0.0/0");
  if (!cidrVersion(ip)) invalid({ field: "ip", rule: "regex", detail: "The ip format is invalid." });
  return { ip, port: Number(body.port), priority: Number(body.priority ?? 1), allow: isTrue(body.allow) };
}

export const networkRoutes: Routes = {
  "GET ~/network/allocations": ({ server }) => json(listOf(where(server.allocations).map(allocationItem))),
  "POST ~/network/allocations": (call) => {
    const { allocations, limits, newPorts } = call.server;
    throttleCreate(call, "allocation");
    if (allocations.size >= (limits.allocations ?? 0)) {
      fail(400, "DisplayException", "Cannot assign additional allocations to this server: limit has been reached.");
    }
    if (newPorts === "off") {
      fail(400, "AutoAllocationNotEnabledException", "Server auto-allocation is not enabled for this instance.");
    }
    if (newPorts === "noRange") {
      const detail = "Cannot assign additional allocation: no more space available on node.";
      fail(400, "NoAutoAllocationSpaceAvailableException", detail);
    }
    const id = call.panel.nextId();
    return json(
      allocationItem(insert(allocations, { id, port: 30_000 + (id % 30_000), notes: null, isDefault: false })),
    );
  },
  "POST ~/network/allocations/{id}": (call) => {
    const allocation = allocationOf(call);
    validate(call.body, { notes: "present|string|max:256" });
    allocation.notes = call.body.notes === null ? null : String(call.body.notes);
    return json(allocationItem(allocation));
  },
  ...upstreamOnly({ "POST ~/network/allocations/{id}/primary": makePrimary }),
  "DELETE ~/network/allocations/{id}": (call) => {
    const { allocations, limits } = call.server;
    const { id, isDefault } = allocationOf(call);
    if (!limits.allocations) {
      fail(400, "DisplayException", "You cannot delete allocations for this server: no allocation limit is set.");
    }
    if (isDefault) fail(400, "DisplayException", "You cannot delete the primary allocation for this server.");
    allocations.delete(id);
  },
  ...vendorOnly({
    "PUT ~/network/allocations/{id}": makePrimary,
    "GET ~/firewall": ({ server }) => json(listOf(where(server.firewall).map(ruleItem))),
    "GET ~/firewall/{id}": (call) => json(ruleItem(ruleOf(call))),
    "POST ~/firewall": (call) =>
      json(ruleItem(insert(call.server.firewall, { ...parseRule(call), id: call.panel.nextId() }))),
    "POST ~/firewall/{id}": (call) => json(ruleItem(Object.assign(ruleOf(call), parseRule(call)))),
    "DELETE ~/firewall/{id}": (call) => {
      call.server.firewall.delete(ruleOf(call).id);
    },
  }),
};
