import { z } from "zod";
import { lunanodeApi } from "../../../provider/clients/lunanode";
import { text, textOrEmpty } from "../../../provider/clients/replies";
import { autoName, defineObject, inPlace, line, maybeEscaped, unixText } from "../../../provider/declaration";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { idUnder, listUnder } from "../shared";

/** A template literal often starts with a line end, and `#!` only counts on the very first line. */
function runnable(script: string): string {
  return unixText(script).trimStart();
}

const storedScripts = listUnder(
  "scripts",
  z
    .object({ id: text, name: text, content: textOrEmpty })
    .transform(({ id, name, content }) => ({ id, ...maybeEscaped({ name, content: unixText(content) }) })),
);

const startupScript = defineObject({
  type: "lunanode:StartupScript",
  api: lunanodeApi,
  evidence: "vendor docs",
  inputs: {
    /** The label. By default, the resource's name plus a suffix. */
    name: autoName(inPlace(line(64))),
    /** A shell script or a cloud-config file. It is sent with LF line ends, and without blank space before it. */
    content: inPlace(z.string().overwrite(runnable).min(1).max(1_000_000), {
      normalize: (text) => runnable(text).trimEnd(),
    }),
  },
  identity: ["name"],

  list: (api) => api.send("script/list", {}, storedScripts),

  create: (api, { name, content }) => api.send("script/create", { name, content }, idUnder("script_id")),

  async converge(api, { id }, { name, content }, { changed }) {
    if (changed("name", "content")) await api.send("script/update", { script_id: id, name, content });
  },

  delete: (api, { id }) => api.send("script/delete", { script_id: id }),
});

/**
 * A script that a VM runs at its first boot. Editing it keeps its id, so no VM is replaced or runs it again.
 *
 * @example
 * ```ts
 * const setup = new lunanode.StartupScript("setup", {
 *   content: "#!/bin/sh\napt-get update && apt-get install -y nginx\n",
 * });
 * new lunanode.Vm("web", { region: "toronto", plan: "m.2", image: "Ubuntu 24.04", startupScriptIds: [setup.id] });
 * ```
 *
 * @importId `<id>`: the script's id or label.
 */
export class StartupScript extends resourceClass(startupScript) {}
export type StartupScriptArgs = ArgsOf<typeof startupScript>;
