// What a resource's outputs will still be after a step that does not replace it. The engine only passes on its inputs.
import type { Declaration } from "../declaration/declaration";
import type { Bag } from "../declaration/live";
import type { Field, OutputField } from "../declaration/types";
import { metadataOf, type Inputs, type State } from "../state/format";
import { wantedOf } from "../state/omitted";
import { secretFields } from "../state/secrets";

export interface StableOutputs {
  /** `null` is a value that stays unset. */
  values: Bag;
  secrets: string[];
}

/** Whether an output may hold the vendor's spelling of this input, such as a login with a prefix, once the object is made. */
export function mayBeRespelt({ inputs, outputs }: Declaration, name: string, value: unknown): boolean {
  const [input, output] = [inputs[name], outputs[name]];
  return !!input && !!output && !input.secret && !output.asGiven?.(String(value));
}

/** `changed` are the arguments that an update changes, or may. Without it, the resource is left as it is. */
export function stableOutputsOf(
  declaration: Declaration,
  olds: State,
  news: Inputs,
  changed?: string[],
): StableOutputs {
  const wanted = wantedOf(declaration, olds, news);
  const untouched = (name: string, causes: string[]): boolean =>
    ![name, ...causes].some((cause) => changed?.includes(cause));
  const outputStays = (name: string, { changesWith, unless }: OutputField): boolean =>
    changesWith !== undefined && untouched(name, changesWith) && !unless?.(olds, wanted);
  // An omitted argument is left as the vendor has it. State only shows that if it was omitted before too. One that it
  // lacks may get a value from the update's reading, unless no update sets it.
  const omittedStays = (name: string, { derived, change, removable, changesWith = [] }: Field): boolean =>
    !(name in wanted) &&
    !derived &&
    untouched(name, changesWith) &&
    (change === "local" ||
      (olds[name] === undefined ? change === "replaces" || !!removable : !!metadataOf(olds).omitted?.includes(name)));

  const stays = (name: string): boolean => {
    const [input, output] = [declaration.inputs[name], declaration.outputs[name]];
    // The engine gives all that an unchanged resource has, but takes what it lacks for unknown.
    if (!changed) return olds[name] === undefined;
    if (metadataOf(olds).unfinished) return false;
    return output ? outputStays(name, output) : !!input && omittedStays(name, input);
  };
  const names = Object.keys({ ...declaration.inputs, ...declaration.outputs }).filter(stays);
  const secrets = [
    ...secretFields(declaration),
    ...(olds.__options?.secrets ?? []),
    ...(news.__options?.secrets ?? []),
  ];
  return {
    values: Object.fromEntries(names.map((name) => [name, olds[name] ?? null])),
    secrets: names.filter((name) => secrets.includes(name)),
  };
}
