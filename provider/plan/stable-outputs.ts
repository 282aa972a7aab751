// Works out which outputs an update leaves unchanged. In a preview, the engine itself passes on only the inputs.
import type { Declaration } from "../declaration/declaration";
import type { Bag } from "../declaration/live";
import type { Field, OutputField } from "../declaration/types";
import type { Request, Stored } from "../state/format";
import { wantedOf } from "../state/omitted";
import { secretFields } from "../state/secrets";

export interface StableOutputs {
  /** `null` is a value that stays unset. */
  values: Bag;
  secrets: string[];
}

/** Whether the vendor may respell this input in the output of the same name, as when a login gets a prefix. */
export function mayBeRespelt({ inputs, outputs }: Declaration, name: string, value: unknown): boolean {
  const [input, output] = [inputs[name], outputs[name]];
  return !!input && !!output && !input.secret && !output.asGiven?.(String(value));
}

/** `changed` are the arguments that an update changes, or may. Without it, the resource is left as it is. */
export function stableOutputsOf(
  declaration: Declaration,
  prior: Stored,
  request: Request,
  changed?: string[],
): StableOutputs {
  const wanted = wantedOf(declaration, prior, request);
  const untouched = (name: string, causes: string[]): boolean =>
    ![name, ...causes].some((cause) => changed?.includes(cause));
  const outputStays = (name: string, { changesWith, unless, isAddedLater }: OutputField): boolean =>
    changesWith !== undefined &&
    !(isAddedLater && prior.values[name] === undefined) &&
    untouched(name, changesWith) &&
    !unless?.(prior.values, wanted);
  // An omitted argument keeps the vendor's value, but state has that value only if it was omitted last time too. If
  // state has no value, the update may read one, unless no update can set the argument.
  const omittedStays = (name: string, { derived, change, removable, changesWith = [] }: Field): boolean => {
    if (name in wanted || derived || !untouched(name, changesWith)) return false;
    if (change === "local") return true;
    if (prior.values[name] === undefined) return change === "replaces" || !!removable;
    return !!prior.metadata.omitted?.includes(name);
  };

  const stays = (name: string): boolean => {
    const [input, output] = [declaration.inputs[name], declaration.outputs[name]];
    // For an unchanged resource the engine passes on every stored output, but treats an unset one as unknown.
    if (!changed) return prior.values[name] === undefined;
    if (prior.metadata.unfinished) return false;
    return output ? outputStays(name, output) : !!input && omittedStays(name, input);
  };
  const names = Object.keys({ ...declaration.inputs, ...declaration.outputs }).filter(stays);
  const secrets = [...secretFields(declaration), ...(prior.options.secrets ?? []), ...(request.options.secrets ?? [])];
  return {
    values: Object.fromEntries(names.map((name) => [name, prior.values[name] ?? null])),
    secrets: names.filter((name) => secrets.includes(name)),
  };
}
