import { z } from "zod";
import { pebblehostApi } from "../../../provider/clients/pebblehost";
import { flag, text, textOrEmpty } from "../../../provider/clients/replies";
import { defineSetting, ignoringCase, inPlace, line, replaces, textOrNumber } from "../../../provider/declaration";
import { isKind, refuse } from "../../../provider/errors";
import { type ArgsOf, resourceClass } from "../../../provider/program/resource-class";
import { listOf } from "../replies";
import { onGameServer, serverArgument } from "./server";

const storedVariable = z
  .object({
    name: text,
    env_variable: z.string(),
    default_value: textOrEmpty,
    server_value: text.nullish(),
    is_editable: flag,
  })
  .transform(({ name: label, env_variable: key, default_value, server_value, is_editable: editable }) => {
    const value = (server_value ?? default_value).trim();
    return {
      id: key,
      name: key,
      aka: { name: [label] },
      value,
      editable,
      vendorCreated: !editable || value === default_value,
    };
  });

const variable = defineSetting({
  type: "pebblehost:Variable",
  api: pebblehostApi,
  evidence: "vendor docs",
  inputs: {
    /** The game server's id, such as `1a2b3c4d`, or its name. */
    server: serverArgument,
    /** The variable, such as `SERVER_JARFILE`, or its label on the Startup page. */
    name: replaces(line(), ignoringCase),
    /** The panel checks it against the variable's own rules. Pass a token as a secret. */
    value: inPlace(textOrNumber.transform((text) => text.trim())),
  },
  parent: onGameServer,
  identity: ["name"],

  list: (api, server) => api.send("GET", `${server.path}/startup`, {}, listOf(storedVariable)),

  precheck(_api, live, _wanted, { changed }) {
    if (live && !live.editable && changed("value"))
      refuse(`The variable ${live.id} is read-only. Only the host can change it.`);
  },

  async converge(api, live, { value }, run) {
    if (!run.changed("value")) return;
    try {
      await api.send("PUT", `${run.parent.path}/startup/variable`, { body: { key: live.id, value }, repeatable: true });
    } catch (error) {
      // A required variable may have started out empty, which its rules then forbid, or the host may have locked it since.
      if (run.phase !== "delete" || !isKind(error, "refused")) throw error;
      if (live.editable && error.details.status !== 422) throw error;
      run.progress(
        `${live.id} keeps its value: the panel would not take back the earlier one (${error.details.words})`,
      );
      run.wanted.value = live.value;
    }
  },
});

/**
 * A startup variable of a game server. It does not restart the server. Destroy puts back the earlier value.
 *
 * @example
 * ```ts
 * new pebblehost.Variable("jar", { server: "1a2b3c4d", name: "SERVER_JARFILE", value: "paper.jar" });
 * ```
 *
 * @importId `1a2b3c4d/SERVER_JARFILE`: the server, then the variable's name.
 */
export class Variable extends resourceClass(variable) {}
export type VariableArgs = ArgsOf<typeof variable>;
