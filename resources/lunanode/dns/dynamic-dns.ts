import { z } from "zod";
import { lunanodeApi } from "../../../provider/clients/lunanode";
import { text } from "../../../provider/clients/replies";
import { defineObject, inPlace, output, parsedBy } from "../../../provider/declaration";
import { hostName, ipAddress, leniently } from "../../../provider/dns/names";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { idUnder, listUnder } from "../shared";

function label(typed: string): string {
  const name = hostName(typed).replace(/\.lndyn\.com$/, "");
  if (name.includes(".")) throw new Error('must be one label, such as "office", which becomes office.lndyn.com');
  return name;
}

const storedNames = listUnder(
  "dyns",
  z
    .object({ id: text, name: text, ip: text })
    .transform(({ id, name, ip }) => ({ id, name: leniently(label, name), ip: leniently(ipAddress, ip) })),
);

const dynamicDns = defineObject({
  type: "lunanode:DynamicDns",
  api: lunanodeApi,
  evidence: "other clients",
  inputs: {
    /** One label, which is served as `<name>.lndyn.com`. */
    name: inPlace(parsedBy(label)),
    /** The address that it points at. If something else keeps it current, add `ignoreChanges: ["ip"]`. */
    ip: inPlace(parsedBy(ipAddress)),
  },
  outputs: {
    /** The full name. */
    fqdn: output<string>({ changesWith: ["name"] }),
  },
  identity: ["name"],

  list: (api) => api.send("dns/dyn-list", {}, storedNames),

  compute: ({ name }) => ({ fqdn: `${name}.lndyn.com` }),

  create: (api, { name, ip }) => api.send("dns/dyn-add", { name, ip }, idUnder("dyn_id")),

  async converge(api, { id }, { name, ip }, { changed }) {
    if (changed("name", "ip")) await api.send("dns/dyn-update", { dyn_id: id, name, ip });
  },

  delete: (api, { id }) => api.send("dns/dyn-remove", { dyn_id: id }),
});

/**
 * A name under `lndyn.com`, for when you have no domain.
 *
 * @example
 * ```ts
 * const lab = new lunanode.DynamicDns("lab", { name: "my-lab", ip: "203.0.113.7" });
 * export const host = lab.fqdn;
 * ```
 *
 * @importId `my-lab`: its `name` or id.
 */
export class DynamicDns extends resourceClass(dynamicDns) {}
export type DynamicDnsArgs = ArgsOf<typeof dynamicDns>;
