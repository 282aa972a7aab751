// Decides which arguments declare an object as it is.
import type { Bag } from "../../provider/declaration/live";
import { parseArgument } from "../../provider/declaration/problems";
import type { Field } from "../../provider/declaration/types";
import { isSecretField, same, saysNothing, UNKNOWN } from "../../provider/declaration/values";
import { check } from "../../provider/plan/check";
import { mismatches } from "../../provider/state/snapshot";
import type { Found } from "./collect";

export interface Draft extends Found {
  args: Bag;
  /** Required arguments that the stack's config has to supply. */
  fromConfig: string[];
  /** Arguments that the vendor does not tell, or that are secret, and that are left as they are. */
  omitted: string[];
  /** Arguments that have a placeholder, because they are required and cannot be read. */
  standIns: string[];
  /** Why no program can declare it as it is. */
  obstacle?: string;
}

const PLACEHOLDERS = ["unknown", "https://unknown.invalid/", 1];

/** Whether omitting the argument means the same as this value. */
function canBeOmitted(field: Field, value: unknown, byDefault: unknown): boolean {
  return byDefault === undefined ? saysNothing(field, value) : same(field, value, byDefault);
}

export async function draft(found: Found): Promise<Draft> {
  const { declaration, live } = found;
  const result: Draft = { ...found, args: {}, fromConfig: [], omitted: [], standIns: [] };
  const fields = Object.entries(declaration.inputs).filter(([, { change, derived }]) => change !== "local" && !derived);
  for (const [name, field] of fields) {
    const { value: byDefault, problems } = parseArgument(name, field.schema, undefined);
    const [required, value] = [problems.length > 0, live[name] ?? undefined];
    if (isSecretField(field)) (required ? result.fromConfig : result.omitted).push(name);
    else if (value === undefined) result.omitted.push(...(field.unreadable ? [name] : []));
    else if (required || !canBeOmitted(field, value, byDefault)) result.args[name] = value;
  }

  const validate = (): ReturnType<typeof check> =>
    check(declaration, undefined, {
      label: "",
      values: { ...result.args, ...Object.fromEntries(result.fromConfig.map((name) => [name, UNKNOWN])) },
      options: { import: found.id },
    });
  for (const { property } of (await validate()).failures) {
    const field = declaration.inputs[property];
    if (!field || isSecretField(field)) continue;
    if (property in result.args) {
      // A value that we would refuse can still be left as the vendor has it.
      const { value, problems } = parseArgument(property, field.schema, undefined);
      if (problems.length === 0 && value === undefined && !field.removable) delete result.args[property];
    } else if (field.unreadable) {
      result.args[property] = PLACEHOLDERS.find(
        (standIn) => parseArgument(property, field.schema, standIn).problems.length === 0,
      );
      result.omitted = result.omitted.filter((name) => name !== property);
      result.standIns.push(property);
    }
  }

  const { request, failures } = await validate();
  const changing = (["inPlace", "replaces"] as const)
    .flatMap((change) => mismatches(declaration, live, request.values, change))
    .filter((name) => !result.fromConfig.includes(name));
  const wouldChange = changing.length > 0 ? `declaring it would change its ${changing.join(" and ")}` : undefined;
  return { ...result, obstacle: failures[0]?.reason ?? wouldChange };
}
