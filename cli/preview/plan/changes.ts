// Turns the engine's steps into one change for each resource.
import type { RehearsalResult } from "../../../provider/apply/rehearsal";
import { hasUnknown } from "../../../provider/declaration/values";
import { decode } from "../../../provider/state/encoding";
import type { ResourceState, Step } from "../input/document";
import { allArguments, type ArgumentChange, argumentChanges } from "./arguments";
import { deletionImpactOf, type Loss, parseUrn, type Resource, resourceOf } from "./resource";

/** `mayChange` rests only on unknown values, and `stateOnly` touches nothing but Pulumi's records. */
export type Action = "delete" | "replace" | "update" | "create" | "adopt" | "mayChange" | "stateOnly";

/** What there is to say about a change, beside its arguments. */
export type Remark =
  | "mayBeReplaced"
  | "deletedFirst"
  | "oldOneRetained"
  | "replacedOnRequest"
  | "leftOver"
  | "retained"
  | "adoptedElsewhere"
  | "released"
  | "added"
  | "removed"
  | "protected"
  | "unprotected"
  | "unfinished"
  | "someSecret"
  | "providerCode"
  | "nothingVisible"
  | "revertsDrift"
  | "deletedOutside";

/** What the rehearsal of a change has found at the vendor. */
export interface Findings extends RehearsalResult {
  /** Why `up` would fail. */
  refusal?: string;
  /** Why it could not be tried. */
  unchecked?: string;
  warnings?: string[];
}

export interface Change {
  action: Action;
  resource: Resource;
  step: Step;
  arguments: ArgumentChange[];
  remarks: Remark[];
  /** Present if the object is destroyed, or may be. */
  loss?: Loss;
  /** Any other consequence of destroying the object. */
  note?: string;
  /** Reasons for a replacement that no argument shows, such as `provider`. */
  otherReasons?: string[];
  adoptedId?: string;
  findings?: Findings;
}

type ChangeDetails = Pick<Change, "action"> & Partial<Change>;

const WITHOUT_EFFECT = ["refresh", "read", "discard", "discard-replaced", "diff", "extend-parameterize"];

function importOption(state: ResourceState | null | undefined): string | undefined {
  return decode(state?.inputs).options.import;
}

function objectKey({ urn }: Step, id: string | undefined): string {
  return `${parseUrn(urn).token} ${id}`;
}

function creation(resource: Resource, { op, newState, oldState }: Step): ChangeDetails {
  const adoptedId = op === "import" ? (newState?.id ?? oldState?.id) : importOption(newState);
  if (resource.role === "component") return { action: "stateOnly", remarks: ["added"] };
  return {
    action: op === "import" || adoptedId !== undefined ? "adopt" : "create",
    arguments: newState ? allArguments(resource, newState, "after") : [],
    adoptedId,
  };
}

function deletion(resource: Resource, step: Step, adopted: Set<string>): ChangeDetails {
  const { oldState } = step;
  if (resource.role !== "object") return { action: "stateOnly", remarks: ["removed"] };
  if (oldState?.retainOnDelete) return { action: "stateOnly", remarks: ["retained"] };
  if (resource.declaration && adopted.has(objectKey(step, oldState?.id))) {
    return { action: "stateOnly", remarks: ["adoptedElsewhere"] };
  }
  return {
    action: "delete",
    arguments: oldState ? allArguments(resource, oldState, "before") : [],
    ...deletionImpactOf(resource, ...(oldState ? [oldState] : [])),
    remarks: oldState?.delete ? ["leftOver"] : [],
  };
}

function isCertain({ after, unconfirmed, follows }: ArgumentChange): boolean {
  return !hasUnknown(after) && !unconfirmed && !follows;
}

function restsOnUnknowns(changes: ArgumentChange[]): boolean {
  return changes.some(({ after }) => hasUnknown(after)) && !changes.some(isCertain);
}

function update(resource: Resource, step: Step): ChangeDetails {
  const changes = argumentChanges(resource, step);
  if (step.oldState?.initErrors.length) return { action: "update", arguments: changes, remarks: ["unfinished"] };
  if (restsOnUnknowns(changes)) return { action: "mayChange", arguments: changes };
  if (changes.some(isCertain)) return { action: "update", arguments: changes };
  const newCode = step.oldState?.inputs.__provider !== step.newState?.inputs.__provider;
  const otherCause = changes.length > 0 ? "someSecret" : "nothingVisible";
  return { action: "update", arguments: changes, remarks: [newCode ? "providerCode" : otherCause] };
}

function replacement(resource: Resource, step: Step): ChangeDetails {
  const { oldState, newState, replaceReasons } = step;
  const changes = argumentChanges(resource, step);
  // The engine gives `id` as the reason for `--replace`.
  const requested = replaceReasons.every((reason) => reason === "id");
  if (decode(oldState?.outputs).metadata.unconfirmed) {
    return { ...creation(resource, step), remarks: ["unfinished"] };
  }
  const otherReasons = (requested ? [] : replaceReasons)
    .filter((reason) => !changes.some(({ path }) => path[0] === reason))
    .map((reason) => (reason.startsWith("__") ? "provider" : reason));
  const certain = requested || otherReasons.length > 0 || !restsOnUnknowns(changes.filter(({ forces }) => forces));
  const remarks: Remark[] = certain ? [] : ["mayBeReplaced"];
  if (requested) remarks.push("replacedOnRequest");
  if (oldState?.retainOnDelete) remarks.push("oldOneRetained");
  else if (oldState?.pendingReplacement) remarks.push("deletedFirst");
  const destroys = resource.role === "object" && !oldState?.retainOnDelete;
  const unlessReplaced = changes.some(isCertain) ? "update" : "mayChange";
  return {
    action: certain ? "replace" : unlessReplaced,
    arguments: certain ? changes : changes.filter(({ follows }) => !follows),
    remarks,
    otherReasons,
    ...(destroys && deletionImpactOf(resource, ...[oldState, newState].flatMap((state) => state ?? []))),
  };
}

function detailsOf(resource: Resource, step: Step, adopted: Set<string>): ChangeDetails | undefined {
  switch (step.op) {
    case "same":
      return protectionChange(step).length > 0 ? { action: "stateOnly" } : undefined;
    case "create":
    case "create-replacement":
    case "import":
      return creation(resource, step);
    case "delete":
    case "delete-replaced":
      return deletion(resource, step, adopted);
    case "remove-pending-replace":
      return { action: "stateOnly", remarks: ["removed"] };
    case "read-replacement":
      return { action: "stateOnly", remarks: ["released"] };
    case "replace":
    case "import-replacement":
      return replacement(resource, step);
    default:
      // An operation from a newer engine must not pass for no change.
      return update(resource, step);
  }
}

function protectionChange({ oldState, newState }: Step): Remark[] {
  if (!oldState || !newState || Boolean(oldState.protect) === Boolean(newState.protect)) return [];
  return [newState.protect ? "protected" : "unprotected"];
}

/** When several steps concern one object, as in a replacement, only the earliest in this list is kept. */
const STEP_PRECEDENCE = ["read-replacement", "replace", "import-replacement", "create-replacement", "delete-replaced"];

function withoutRepeats(steps: Step[]): Step[] {
  const rank = ({ op }: Step): number =>
    STEP_PRECEDENCE.includes(op) ? STEP_PRECEDENCE.indexOf(op) : STEP_PRECEDENCE.length;
  const best = new Map<string, Step>();
  for (const step of steps) {
    const key = JSON.stringify([step.oldState?.urn ?? step.urn, step.oldState?.id, step.oldState ? "" : step.op]);
    const other = best.get(key);
    if (!other || rank(step) < rank(other)) best.set(key, step);
  }
  return [...best.values()];
}

export function changesOf(steps: Step[]): Change[] {
  const planned = withoutRepeats(steps.filter(({ op }) => !WITHOUT_EFFECT.includes(op)));
  const adopting = planned.filter(({ op, newState }) => op === "create" && importOption(newState) !== undefined);
  const adopted = new Set(adopting.map((step) => objectKey(step, importOption(step.newState))));
  return planned.flatMap((step) => {
    const resource = resourceOf(step.urn, step.newState ?? step.oldState);
    const outcome = resource.role === "stack" ? undefined : detailsOf(resource, step, adopted);
    if (!outcome) return [];
    const remarks = [...(outcome.remarks ?? []), ...protectionChange(step)];
    return [{ resource, step, arguments: [], ...outcome, remarks }];
  });
}

export function losesData({ loss }: Change): boolean {
  return loss === "data" || loss === "disk";
}

/** Whether `up` destroys an object, or may. */
export function isDestructive({ loss }: Change): boolean {
  return loss !== undefined;
}
