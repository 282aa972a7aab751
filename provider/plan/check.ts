import type { Declaration } from "../declaration/declaration";
import type { Bag } from "../declaration/live";
import { parseArgument } from "../declaration/problems";
import { fieldOf, hasUnknown, isEmpty, plain, UNKNOWN } from "../declaration/values";
import { hiddenInputs, type Inputs } from "../state/format";
import { autoNamed, isRandom, namerFor } from "../state/names";
import { suggest } from "../text/suggest";
import { readArgument } from "./arguments";
import { type Failure, review } from "./review";

export interface Checked {
  inputs: Inputs;
  failures: Failure[];
  warnings: string[];
}

type Problem = (argument: string, reason: string) => void;

/**
 * Validates the arguments without the network, and gives them in their canonical form. `olds` is empty for an object
 * that is yet to be made, and `name` is then the one to give it, if an earlier attempt has settled that. `declared` gives the
 * arguments of the resources that were checked before this one.
 */
export async function check(
  declaration: Declaration,
  olds: Inputs,
  news: Inputs,
  name?: string,
  declared: (type: string) => Bag[] = () => [],
): Promise<Checked> {
  const failures: Failure[] = [];
  const problem: Problem = (property, reason) => void failures.push({ property, reason });
  const fields = Object.entries(declaration.inputs);
  const accepted = fields.filter(([, field]) => !field.derived).map(([argument]) => argument);
  const before = "__label" in olds ? olds : undefined;
  const ignored = (argument = ""): boolean => before !== undefined && !!news.__options?.ignore?.includes(argument);

  for (const argument of Object.keys(news)) {
    if (argument.startsWith("__") || Object.hasOwn(declaration.inputs, argument)) continue;
    problem(argument, `there is no argument "${argument}". ${suggest(argument, accepted)}`);
  }

  const given: Bag = {};
  const args: Bag = {};
  const unknown = new Set<string>();
  for (const [argument, field] of fields) {
    if (field.derived) {
      if (ignored(argument) || ignored(field.from)) args[argument] = olds[argument];
      continue;
    }
    const read = readArgument(
      argument,
      field,
      news.__options?.run?.paths?.[argument] ?? news[argument] ?? undefined,
      before,
    );
    read.problems.forEach((reason) => problem(argument, reason));
    given[argument] = read.given;
    if (hasUnknown(read.given)) unknown.add(argument);
    else if (read.value !== undefined) args[argument] = read.value;
  }

  const waiting = unknown.size > 0;
  const creating = !before && news.__options?.import === undefined;
  const warnings = new Set<string>();
  // A warning quotes its value in another spelling, which nothing could mask.
  const warn: Problem = (argument, reason) =>
    void (news.__options?.secrets?.includes(argument) || warnings.add(`${argument} ${reason}`));
  for (const { property, reason } of await review(declaration, {
    given,
    args,
    unknown,
    creating,
    before,
    declared,
    warn,
  }))
    problem(property, reason);
  for (const [argument, field] of fields) {
    if (field.derived && waiting && args[argument] === undefined) unknown.add(argument);
  }

  const inputs = plain({ ...args, ...unknownInputs(declaration, unknown, given, news), ...hiddenInputs(news) });
  const cleared = accepted.filter(
    (argument) =>
      isEmpty(inputs[argument]) &&
      (olds.__options?.cleared?.includes(argument) || (argument in olds && !isEmpty(olds[argument]))),
  );
  if (cleared.length > 0) inputs.__options = { ...inputs.__options, cleared };
  nameIfUnnamed(declaration, olds, news, inputs, name, problem);
  return { inputs: failures.length > 0 ? news : inputs, failures, warnings: [...warnings] };
}

/**
 * A list with one unknown item is unknown as a whole, since that item decides its order and its length. The known
 * parts go along for the pull request comment, under a key that a saved plan does not hold the run to.
 */
function unknownInputs(declaration: Declaration, unknown: Set<string>, given: Bag, { __options }: Inputs): Inputs {
  const shown = [...unknown].filter(
    (name) =>
      typeof given[name] === "object" && !fieldOf(declaration, name).secret && !__options?.secrets?.includes(name),
  );
  return {
    ...Object.fromEntries([...unknown].map((name) => [name, UNKNOWN])),
    __partly: shown.length > 0 ? Object.fromEntries(shown.map((name) => [name, given[name]])) : undefined,
  };
}

function nameIfUnnamed(
  declaration: Declaration,
  olds: Inputs,
  news: Inputs,
  inputs: Inputs,
  settled: string | undefined,
  problem: Problem,
): void {
  const named = autoNamed(declaration);
  if (!named) return;
  const { argument, style } = named;
  const { import: imported, ignore, run: { naming, preview } = {} } = news.__options ?? {};
  const use = (autoName: string): void => {
    inputs[argument] ??= autoName;
    inputs.__options = { ...inputs.__options, autoName };
  };

  // An object keeps its name for life. For a replacement, the engine asks again without the old inputs.
  const kept = olds.__options?.autoName ?? settled;
  if (kept !== undefined && (!(argument in inputs) || ignore?.includes(argument))) return use(kept);
  if (argument in inputs || "__label" in olds || imported !== undefined) return;
  if (naming === "disabled") return problem(argument, `${argument} is required, because pulumi:autonaming is disabled`);

  const drawn = namerFor(news, style, naming).draw();
  const { value, problems } = parseArgument(argument, fieldOf(declaration, argument).schema, drawn);
  for (const reason of problems) problem(argument, `pulumi:autonaming gives "${drawn}", but ${reason}`);
  // The run that follows a preview draws again.
  use(preview && isRandom(naming) ? UNKNOWN : String(value));
}
