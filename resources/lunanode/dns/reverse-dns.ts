import { z } from "zod";
import { lunanodeApi } from "../../../provider/clients/lunanode";
import { text, textOrEmpty } from "../../../provider/clients/replies";
import { defineSetting } from "../../../provider/declaration";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { type Pointer, pointerInputs, pointerSetting } from "../../shared/reverse-dns";
import { listUnder } from "../shared";
import { listFloatingIps } from "../vm/address";

const UNSET = /^\[not set\]$|\.(rdns\.lunanode|lunanode-rdns)\.com\.?$/i;

const vmAddresses = listUnder("dns", z.object({ ip: text, hostname: textOrEmpty }));

const pointer = (ip: string, hostname: string): Pointer => ({ ip, hostname: UNSET.test(hostname) ? null : hostname });

const pointers = pointerSetting(lunanodeApi, {
  // Both lists are needed: only the floating list has unattached addresses, and only `dns/list` has IPv6 ones.
  async list(api) {
    const [floating, ofVms] = await Promise.all([listFloatingIps(api), api.send("dns/list", {}, vmAddresses)]);
    const others = ofVms.filter(({ ip }) => !floating.some((entry) => entry.ip === ip));
    return [
      ...floating.map(({ ip, reverseName }) => pointer(ip, reverseName)),
      ...others.map(({ ip, hostname }) => pointer(ip, hostname)),
    ];
  },

  set: (api, { ip }, hostname) => api.send("dns/set", { ip, hostname: hostname ?? "." }),
});

const reverseDns = defineSetting({
  type: "lunanode:ReverseDns",
  api: lunanodeApi,
  evidence: "other clients",
  inputs: pointerInputs,
  ...pointers,
});

/**
 * The PTR record of a VM's address or a floating IP. Destroy puts back the earlier name, or LunaNode's own.
 *
 * @example
 * ```ts
 * new lunanode.ReverseDns("mail", { ip: "203.0.113.7", hostname: "mail.example.com" });
 * ```
 *
 * @importId `203.0.113.7`: the address.
 */
export class ReverseDns extends resourceClass(reverseDns) {}
export type ReverseDnsArgs = ArgsOf<typeof reverseDns>;
