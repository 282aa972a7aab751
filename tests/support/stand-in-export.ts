// The stand-in engine's state as `pulumi stack export` prints it. programs.engine.test.ts compares the two.
import { tokenOf } from "../../provider/state/encoding";
import { secretFields } from "../../provider/state/secrets";
import { declarationOf } from "../../resources/registry";
import type { Entry } from "./program";

const SECRET = { "4dabf18193072939515e22adb298388d": "1b47061264138c4ac30d75fd1eb44270" };

export const urnOf = (stack: string, { type, name }) => `urn:pulumi:${stack}::test::${tokenOf(type)}::${name}`;

export function exportOf(stack: string, entries: Entry[], pendingCreates: Entry[], withSecrets: boolean) {
  function stored(entry: Entry) {
    const { secrets = [] } = (entry.inputs.__options ?? {}) as { secrets?: string[] };
    const secret = [...secretFields(declarationOf(entry.type)), "__memo", ...secrets];
    const wrap = (value) => ({
      ...SECRET,
      ...(withSecrets ? { plaintext: JSON.stringify(value) } : { ciphertext: "v1:" }),
    });
    const hide = (values) =>
      Object.fromEntries(
        Object.entries(values).map(([key, value]) => [key, secret.includes(key) ? wrap(value) : value]),
      );
    return {
      urn: urnOf(stack, entry),
      type: tokenOf(entry.type),
      id: entry.id,
      delete: entry.superseded,
      pendingReplacement: entry.pendingReplacement,
      inputs: hide(entry.inputs),
      outputs: hide(entry.outputs),
    };
  }
  const pending_operations = pendingCreates.map((entry) => ({ type: "creating", resource: stored(entry) }));
  return JSON.stringify({ version: 3, deployment: { resources: entries.map(stored), pending_operations } });
}
