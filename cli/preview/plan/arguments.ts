// What a step does to a resource's arguments.
import { isRecord } from "../../../provider/clients/replies";
import type { Declaration } from "../../../provider/declaration/declaration";
import type { Field } from "../../../provider/declaration/types";
import { hasUnknown, isEmpty, same, saysNothing, spellingDigest } from "../../../provider/declaration/values";
import { stepsOf, valuesAt } from "../../../provider/plan/paths";
import { EXPLICIT_PROVIDER } from "../../../provider/settings";
import { decode, type Properties } from "../../../provider/state/encoding";
import { autoNamed } from "../../../provider/state/names";
import { type ResourceState, SECRET, type Step } from "../input/document";
import { type Difference, differences, type Path, pathText, secretPaths } from "./differences";
import { parseUrn, type Resource } from "./resource";
import { alignUnknownItems } from "./unknown-items";

export interface ArgumentChange extends Difference {
  /** This change is why the resource is replaced. */
  forces?: boolean;
  /** A generated name, which changes only because of the replacement. */
  follows?: boolean;
  /** A secret that may or may not have changed: Pulumi shows neither value. */
  unconfirmed?: boolean;
  /** The resources that an unknown value waits for. */
  waitsFor?: string[];
}

type Arguments = Map<string, unknown>;

function withKnownParts(inputs: Properties): Properties {
  return { ...inputs, ...decode(inputs).partlyKnown };
}

/** The arguments that may be shown: none that is hidden, and no secret's value. */
export function argumentsOf(
  { declaration }: Resource,
  state: ResourceState,
  values = withKnownParts(state.inputs),
): Arguments {
  const isSecret = (name: string): boolean =>
    declaration?.inputs[name]?.secret === true ||
    state.inputs[name] === SECRET ||
    (state.additionalSecretOutputs.includes(name) && !declaration?.inputs[name]?.secretByLeaf);
  const declared = Object.keys(declaration?.inputs ?? {}).filter((name) => name in values);
  return new Map(
    [...new Set([...declared, ...Object.keys(values)])]
      .filter((name) => !name.startsWith("__") && name !== EXPLICIT_PROVIDER && values[name] !== null)
      .map((name) => [name, isSecret(name) && !hasUnknown(values[name]) ? SECRET : values[name]]),
  );
}

/** The arguments as the object has them. This library's outputs echo them, also those that the program omits. */
export function presentArguments(resource: Resource, state: ResourceState): Arguments {
  const fields = resource.declaration?.inputs ?? {};
  // An output is secret as a whole, so only the input tells which leaves there were.
  const echoed = Object.entries(state.outputs).filter(
    ([name]) => Object.hasOwn(fields, name) && !fields[name]?.secretByLeaf,
  );
  return argumentsOf(resource, state, { ...state.inputs, ...Object.fromEntries(echoed) });
}

function onlySpelling(field: Field, name: string, old: ResourceState, before: unknown, after: unknown): boolean {
  if (hasUnknown(after) || secretPaths([before, after], [name]).length > 0) return false;
  try {
    const spellings = decode(old.outputs).metadata.aka?.split(" ") ?? [];
    if (saysNothing(field, after) && (before === undefined || isEmpty(before))) return true;
    return same(field, before, after) || spellings.includes(spellingDigest(field, name, after));
  } catch {
    // A value from another version may not be of the type that `normalize` expects.
    return false;
  }
}

/** The differences in meaning between two sets of arguments, of which `before` belongs to the state `old`. */
export function compare(resource: Resource, old: ResourceState, before: Arguments, after: Arguments): Difference[] {
  return [...new Set([...after.keys(), ...before.keys()])].flatMap((name) => {
    const field = resource.declaration?.inputs[name];
    if (field && onlySpelling(field, name, old, before.get(name), after.get(name))) return [];
    const wanted = field ? alignUnknownItems(field, before.get(name), after.get(name)) : after.get(name);
    return differences(before.get(name), wanted, [name]);
  });
}

function computedName(declaration: Declaration | undefined, { inputs }: ResourceState): string | undefined {
  const computed = decode(inputs).options.autoName !== undefined;
  if (!computed) return undefined;
  return declaration ? autoNamed(declaration)?.argument : "name";
}

function waitsFor({ propertyDependencies }: ResourceState, { path, after }: Difference): string[] {
  const urns = hasUnknown(after) ? new Map(Object.entries(propertyDependencies ?? {})).get(path[0]) : undefined;
  return [...new Set(urns?.map((urn) => parseUrn(urn).name))];
}

/** Every argument of an object that is made or deleted. */
export function allArguments(resource: Resource, state: ResourceState, side: "before" | "after"): ArgumentChange[] {
  // A generated name is left out, because the user did not choose it.
  const skipped = side === "after" ? computedName(resource.declaration, state) : undefined;
  const { inputs = {}, outputs = {} } = resource.declaration ?? {};
  const isOutput = (name: string): boolean => inputs[name]?.derived === true && name in outputs;
  return [...argumentsOf(resource, state)]
    .filter(([name]) => name !== skipped && !isOutput(name))
    .flatMap(([name, value]) =>
      side === "after" ? differences(undefined, value, [name]) : differences(value, undefined, [name]),
    )
    .map((difference) => ({ ...difference, waitsFor: waitsFor(state, difference) }));
}

function isWithin(inner: string, outer: string): boolean {
  return inner === outer || inner.startsWith(`${outer}.`) || inner.startsWith(`${outer}[`);
}

/** The secrets that are there before and after. Whether one changed can only be told from what else the step says. */
function secretChanges(resource: Resource, step: Step, after: Arguments, visible: Difference[]): ArgumentChange[] {
  const detailed = Object.keys(step.detailedDiff);
  const named = [...(detailed.length > 0 ? detailed : step.diffReasons), ...step.replaceReasons];
  named.push(...(step.changed ?? []));
  const namesAll = detailed.length + step.diffReasons.length > 0 || step.changed !== undefined;
  const seen = visible.map(({ path }) => pathText(path));
  const reasonFor = (path: Path): string | undefined =>
    named.find((reason) => isWithin(pathText(path), reason) || isWithin(reason, pathText(path)));
  const candidates = [...after]
    .flatMap(([name, value]) => secretPaths(value, [name]))
    .filter((path) => !seen.some((other) => isWithin(pathText(path), other)))
    .filter((path) => reasonFor(path) || !(namesAll || resource.declaration?.inputs[path[0]]?.change === "replaces"));

  const onlyExplanation = (path: Path): boolean => {
    const reason = reasonFor(path);
    if (reason === undefined) {
      return step.op === "update" && seen.length === 0 && candidates.length === 1 && !step.oldState?.initErrors.length;
    }
    return [...seen, ...candidates.map(pathText)].filter((other) => isWithin(other, reason)).length <= 1;
  };
  return candidates.map((path) => ({ path, before: SECRET, after: SECRET, unconfirmed: !onlyExplanation(path) }));
}

/** Where state has a whole argument as one secret and the program no longer does, the provider names the leaves. */
function byLeaf(change: Difference, { changed }: Step, after: Arguments): Difference[] {
  const [name, ...inside] = change.path;
  const value = after.get(name);
  if (!changed || changed.includes(name) || inside.length > 0 || change.before !== SECRET || !isRecord(value))
    return [change];
  return changed
    .map(stepsOf)
    .filter(([argument]) => argument === name)
    .map(([, ...steps]) => ({ path: [name, ...steps], before: SECRET, after: valuesAt(value, steps)[0] }));
}

/** What an update or a replacement changes, with the cause of a replacement first. */
export function argumentChanges(resource: Resource, step: Step): ArgumentChange[] {
  const { oldState, newState } = step;
  if (!oldState || !newState) return [];
  const { declaration } = resource;
  const after = argumentsOf(resource, newState);
  const before = step.op === "update" ? presentArguments(resource, oldState) : argumentsOf(resource, oldState);
  const present = argumentsOf(resource, oldState, oldState.outputs);
  for (const [name, field] of Object.entries(declaration?.inputs ?? {})) {
    // An update leaves an omitted argument as the vendor has it.
    if (step.op === "update" && !after.has(name) && field.change !== "local") before.delete(name);
  }
  for (const name of [...step.diffReasons, ...step.replaceReasons]) {
    // A provider may have compared the program with the object, and not with the program's last version.
    const unexplained = differences(before.get(name), after.get(name), [name]).length === 0;
    if (present.has(name) && (unexplained || declaration)) before.set(name, present.get(name));
  }

  const visible = compare(resource, oldState, before, after).flatMap((change) => byLeaf(change, step, after));
  const generated = step.op !== "update" && computedName(declaration, oldState) && computedName(declaration, newState);
  const changes: ArgumentChange[] = [...visible, ...secretChanges(resource, step, after, visible)].map((change) => ({
    ...change,
    follows: change.path[0] === generated,
    forces: change.path[0] !== generated && forcesReplacement(step, change.path),
    waitsFor: waitsFor(newState, change),
  }));
  const rank = ({ forces, follows }: ArgumentChange): number => Number(!!follows) - Number(!!forces);
  return changes.sort((a, b) => rank(a) - rank(b));
}

function forcesReplacement({ replaceReasons, detailedDiff }: Step, path: Path): boolean {
  const text = pathText(path);
  const detail = Object.entries(detailedDiff).find(([key]) => isWithin(text, key))?.[1] as
    { kind?: string } | undefined;
  const named = replaceReasons.some((reason) => isWithin(text, reason));
  // A reason names only a top-level argument. A detailed diff may show that this nested part forces nothing.
  return named && (path.length === 1 || detail?.kind === undefined || String(detail.kind).endsWith("replace"));
}
