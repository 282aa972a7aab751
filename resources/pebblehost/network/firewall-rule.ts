import { z } from "zod";
import { pebblehostApi } from "../../../provider/clients/pebblehost";
import { flag, number, optionalNumber, text, textOrEmpty } from "../../../provider/clients/replies";
import { defineObject, inPlace, parsedBy } from "../../../provider/declaration";
import { leniently } from "../../../provider/dns/names";
import { addressOrRange } from "../../../provider/dns/ranges";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { item, listOf } from "../replies";
import { onGameServer, serverArgument } from "../server/server";

const ANYONE = "0.0.0.0/0";

const storedRule = z
  .object({ id: text, ip: textOrEmpty, port: number, priority: optionalNumber, allow: flag })
  .transform(({ ip, ...rule }) => ({ ...rule, source: leniently(addressOrRange, ip || ANYONE) }));

interface Rule {
  port: number;
  source: string;
  allow: boolean;
  priority?: number;
}

function bodyOf({ port, source, allow, priority = 1 }: Rule): object {
  return { port, ip: source, allow, priority };
}

const firewallRule = defineObject({
  type: "pebblehost:FirewallRule",
  api: pebblehostApi,
  evidence: "vendor docs",
  inputs: {
    /** The game server's id, such as `1a2b3c4d`, or its name. */
    server: serverArgument,
    /** One of the server's ports. */
    port: inPlace(z.int().min(1).max(65_535)),
    /** An address, or a range such as `203.0.113.0/24`. By default, `0.0.0.0/0`, which is anyone. */
    source: inPlace(parsedBy(addressOrRange).default(ANYONE), { emptyMeansAnyone: true }),
    /** True lets the source in, and false keeps it out. */
    allow: inPlace(z.boolean()),
    /** Of the rules that match, the highest wins. A new rule takes 1. */
    priority: inPlace(z.int().min(0).optional()),
  },
  parent: onGameServer,
  identity: ["port", "source"],

  list: (api, server) => api.send("GET", `${server.path}/firewall`, {}, listOf(storedRule)),

  async create(api, wanted, { parent }) {
    return (await api.send("POST", `${parent.path}/firewall`, { body: bodyOf(wanted) }, item(storedRule))).id;
  },

  async converge(api, live, wanted, { changed, parent }) {
    if (!changed("port", "source", "allow", "priority")) return;
    const body = bodyOf({ ...wanted, priority: wanted.priority ?? live.priority });
    await api.send("POST", `${parent.path}/firewall/${live.id}`, { body, repeatable: true });
  },

  delete: (api, { id }, { parent }) => api.send("DELETE", `${parent.path}/firewall/${id}`),
});

/**
 * A rule in a game server's firewall. It changes in one step. Stock Pterodactyl has no firewall.
 *
 * @example
 * ```ts
 * new pebblehost.FirewallRule("blocked", { server: "1a2b3c4d", port: 25565, source: "203.0.113.0/24", allow: false });
 * ```
 *
 * @importId `1a2b3c4d/<id>`: the server, then the panel's id for the rule.
 */
export class FirewallRule extends resourceClass(firewallRule) {}
export type FirewallRuleArgs = ArgsOf<typeof firewallRule>;
