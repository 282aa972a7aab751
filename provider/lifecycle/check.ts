import { suggest } from "../text/suggest";
import type { Bag, Declaration } from "./define";
import { autoNamed, computeName } from "./names";
import { parseArgument } from "./problems";
import { hiddenInputs, type Inputs } from "./state";
import { hasUnknown, plain, UNKNOWN } from "./values";

export interface Checked {
  inputs: Inputs;
  failures: { property: string; reason: string }[];
}

/** Validates the arguments without the network, and gives them in their canonical form. */
export async function check(declaration: Declaration, olds: Inputs, news: Inputs): Promise<Checked> {
  const failures: Checked["failures"] = [];
  const problem = (property: string, reason: string): void => void failures.push({ property, reason });
  const fields = Object.entries(declaration.inputs);
  const accepted = fields.filter(([, field]) => !field.derived).map(([name]) => name);

  for (const name of Object.keys(news)) {
    if (name.startsWith("__") || Object.hasOwn(declaration.inputs, name)) continue;
    problem(name, `there is no argument "${name}". ${suggest(name, accepted)}`);
  }

  const args: Bag = {};
  const pending: Bag = {};
  for (const [name, field] of fields) {
    if (field.derived) continue;
    const given = news[name] ?? undefined;
    const { value, problems } = parseArgument(name, field.schema, given);
    problems.forEach((reason) => problem(name, reason));
    if (hasUnknown(given)) pending[name] = given;
    else if (value !== undefined) args[name] = value;
  }

  await declaration.review?.(args, {
    problem: (name, reason) => problem(name, `${name} ${reason}`),
    given: (name) => (news[name] ?? undefined) !== undefined,
    creating: !("__label" in olds) && news.__options?.import === undefined,
  });
  if (failures.length > 0) return { inputs: news, failures };

  for (const [name, field] of fields) {
    if (field.derived && hasUnknown(pending)) args[name] ??= UNKNOWN;
  }
  const inputs = plain({ ...args, ...pending, ...hiddenInputs(news) });
  nameIfUnnamed(declaration, olds, inputs);
  return { inputs, failures };
}

function nameIfUnnamed(declaration: Declaration, olds: Inputs, inputs: Inputs): void {
  const naming = autoNamed(declaration);
  if (!naming || naming.argument in inputs) return;
  const adoptedWithoutName = "__label" in olds && !(naming.argument in olds);
  if (adoptedWithoutName || (inputs.__options?.import && !olds.__options?.autoName)) return;
  // An object keeps its name for life. For a replacement, the engine asks again without the old inputs.
  const autoName = olds.__options?.autoName ?? computeName(declaration, inputs, inputs, naming.style);
  inputs[naming.argument] = autoName;
  inputs.__options = { ...inputs.__options, autoName };
}
