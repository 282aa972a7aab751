import { z } from "zod";
import { lunanodeApi } from "../../../provider/clients/lunanode";
import { text } from "../../../provider/clients/replies";
import { autoName, defineObject, line, maybeEscaped, parsedBy, replaces } from "../../../provider/declaration";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { keyMaterial, sshPublicKey, withoutPrivateKey } from "../../../provider/text/ssh-key";
import { idUnder, numberedList } from "../shared";

const storedKeys = numberedList(
  z
    .object({ id: text, name: text, value: text })
    .transform(({ id, name, value }) => ({ id, ...maybeEscaped({ name, publicKey: value.trim() }) })),
);

const sshKey = defineObject({
  type: "lunanode:SshKey",
  api: lunanodeApi,
  evidence: "vendor docs",
  inputs: {
    /** The label. By default, the resource's name plus a suffix. */
    name: autoName(replaces(line(64))),
    /** The text of a `.pub` file, or the public key that PuTTYgen saves. A different comment is no change. */
    publicKey: replaces(parsedBy(sshPublicKey), { normalize: keyMaterial, lower: withoutPrivateKey }),
  },
  identity: ["name"],

  list: (api) => api.send("sshkey/list", {}, storedKeys),

  create: (api, { name, publicKey }) => api.send("sshkey/add", { label: name, sshkey: publicKey }, idUnder("key_id")),

  delete: (api, { id }) => api.send("sshkey/remove", { key_id: id }),
});

/**
 * An SSH public key that new VMs can be given. A replaced key has a new id, which replaces the VMs that name it, unless
 * they have `ignoreChanges: ["sshKeyIds"]`. Deleting it does not take it off a VM.
 *
 * @example
 * ```ts
 * const key = new lunanode.SshKey("laptop", { publicKey: new pulumi.Config().require("publicKey") });
 * new lunanode.Vm("web", { region: "toronto", plan: "m.2", image: "Ubuntu 24.04", sshKeyIds: [key.id] });
 * ```
 *
 * @importId `<id>`: the key's id or label.
 */
export class SshKey extends resourceClass(sshKey) {}
export type SshKeyArgs = ArgsOf<typeof sshKey>;
