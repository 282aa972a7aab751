// What the rehearsal's findings add to a plan.
import type { ChangeSummary } from "../../../provider/declaration/definition";
import { hasUnknown, UNKNOWN } from "../../../provider/declaration/values";
import { decode } from "../../../provider/state/encoding";
import { SECRET } from "../input/document";
import { type ArgumentChange, argumentsOf } from "./arguments";
import type { Change } from "./changes";
import { differences } from "./differences";
import type { Message } from "./messages";
import type { Plan, Result } from "./plan";
import type { Resource } from "./resource";

export const refusalsOf = ({ changes }: Plan): Required<Message>[] =>
  changes.flatMap(({ findings, resource }) => (findings?.refusal ? { text: findings.refusal, resource } : []));

export const warningsOf = ({ changes, warnings }: Plan): Message[] => [
  ...warnings,
  ...changes.flatMap(({ findings, resource }) => (findings?.warnings ?? []).map((text) => ({ text, resource }))),
];

/** The plan's result, or `failed` if a rehearsal found that `up` would be refused. */
export const outcomeOf = (plan: Plan): Result => (refusalsOf(plan).length > 0 ? "failed" : plan.result);

/** The resources that could not be checked, by the reason. */
export function uncheckedOf({ changes }: Plan): Map<string, Resource[]> {
  const byReason = new Map<string, Resource[]>();
  for (const { findings: { unchecked } = {}, resource } of changes)
    if (unchecked !== undefined) byReason.set(unchecked, [...(byReason.get(unchecked) ?? []), resource]);
  return byReason;
}

/** What an adoption changes at the vendor. Nothing if that could not be asked. */
export function overwritesOf({ findings, resource, step: { newState } }: Change): ArgumentChange[] | undefined {
  if (!findings?.overwrites || !newState) return undefined;
  const [before, after] = [argumentsOf(resource, newState, findings.overwrites), argumentsOf(resource, newState)];
  return Object.keys(findings.overwrites).flatMap((name): ArgumentChange[] =>
    after.get(name) === SECRET || decode(newState.inputs).options.secrets?.includes(name)
      ? [{ path: [name], before: SECRET, after: SECRET }]
      : differences(before.get(name), after.get(name), [name]),
  );
}

/** Summarises a change from the vendor's answer, or from the arguments alone if the vendor could not be asked. */
export function outlineOf({ action, findings, resource, step, arguments: changes }: Change): ChangeSummary | undefined {
  if (!step.newState || ["delete", "stateOnly"].includes(action) || findings?.refusal) return undefined;
  const args = argumentsOf(resource, step.newState);
  const changed = (...names: string[]): boolean =>
    action !== "adopt" &&
    (step.op !== "update" || changes.some(({ path, unconfirmed }) => !unconfirmed && names.includes(path[0])));
  const outline =
    findings?.summary ?? resource.declaration?.describe?.({ args: Object.fromEntries(args), changed }).summary;
  const shown = (text: string): string => (hasUnknown(text) ? text.replace(UNKNOWN, "(known after apply)") : text);
  return outline && { ...outline, commands: outline.commands?.map(({ when, text }) => ({ when, text: shown(text) })) };
}
