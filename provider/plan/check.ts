import type { Declaration } from "../declaration/declaration";
import type { Bag } from "../declaration/live";
import { parseArgument } from "../declaration/problems";
import { fieldOf, hasUnknown, isEmpty, isSecretField, plain, UNKNOWN } from "../declaration/values";
import type { Options, Request } from "../state/format";
import { autoNamed, isRandom, namerFor } from "../state/names";
import { plainLeaves } from "../state/secrets";
import { suggest } from "../text/suggest";
import { readArgument } from "./arguments";
import { type Failure, review } from "./review";

export interface Checked {
  request: Request;
  failures: Failure[];
  warnings: string[];
}

type Problem = (argument: string, reason: string) => void;

/**
 * Validates the arguments without the network, and returns their canonical form. For a new object, `earlier` is absent
 * and `name` is its generated name, if already chosen. `declared` gives the resources checked before this one.
 */
export async function check(
  declaration: Declaration,
  earlier: Request | undefined,
  { label, values: news, options }: Request,
  name?: string,
  declared: (type: string) => Request[] = () => [],
): Promise<Checked> {
  const failures: Failure[] = [];
  const problem: Problem = (property, reason) => void failures.push({ property, reason });
  const fields = Object.entries(declaration.inputs);
  const accepted = fields.filter(([, field]) => !field.derived).map(([argument]) => argument);
  const before = earlier?.values;
  const ignored = (argument = ""): boolean => before !== undefined && !!options.ignore?.includes(argument);

  for (const argument of Object.keys(news)) {
    if (Object.hasOwn(declaration.inputs, argument)) continue;
    problem(argument, `there is no argument "${argument}". ${suggest(argument, accepted)}`);
  }

  const given: Bag = {};
  const args: Bag = {};
  const unknown = new Set<string>();
  /** The arguments that keep their known leaves beside the unknown ones, so that a preview shows them. */
  const byLeaf: Bag = {};
  for (const [argument, field] of fields) {
    if (field.derived) {
      if (ignored(argument) || ignored(field.from)) args[argument] = before?.[argument];
      continue;
    }
    const read = readArgument(argument, field, options.run?.paths?.[argument] ?? news[argument] ?? undefined, before);
    read.problems.forEach((reason) => problem(argument, reason));
    given[argument] = read.given;
    if (field.secretByLeaf && !field.secret) byLeaf[argument] = read.value;
    if (hasUnknown(read.given)) unknown.add(argument);
    else if (read.value !== undefined) args[argument] = read.value;
  }

  const waiting = unknown.size > 0;
  const creating = !before && options.import === undefined;
  const warnings = new Set<string>();
  // A warning about a secret is dropped, since it may quote the value in a spelling that masking would miss.
  const warn: Problem = (argument, reason) =>
    void (options.secrets?.includes(argument) || warnings.add(`${argument} ${reason}`));
  failures.push(...(await review(declaration, { given, args, unknown, creating, before, declared, warn })));
  for (const [argument, field] of fields) {
    if (field.derived && waiting && args[argument] === undefined) unknown.add(argument);
  }

  const values = plain({
    ...args,
    ...Object.fromEntries(
      [...unknown].map((argument) => [argument, hasUnknown(byLeaf[argument]) ? byLeaf[argument] : UNKNOWN]),
    ),
  });
  const hadValue = (argument: string): boolean => !!before && argument in before && !isEmpty(before[argument]);
  const cleared = accepted.filter(
    (argument) => isEmpty(values[argument]) && (earlier?.options.cleared?.includes(argument) || hadValue(argument)),
  );
  const request: Request = {
    label,
    values,
    options: {
      ...options,
      plain: plainLeaves(declaration, news, values, options),
      ...(cleared.length > 0 && { cleared }),
    },
    partlyKnown: knownParts(declaration, unknown, given, options),
  };
  nameIfUnnamed(declaration, earlier, request, name, problem);
  return { request, failures, warnings: [...warnings] };
}

/**
 * One unknown item makes a whole list unknown, because the item affects the list's order and length. The known parts
 * are kept for the pull request comment, under a hidden key that a saved plan does not enforce.
 */
function knownParts(declaration: Declaration, unknown: Set<string>, given: Bag, { secrets }: Options): Bag | undefined {
  const shown = [...unknown].filter(
    (name) => typeof given[name] === "object" && !isSecretField(fieldOf(declaration, name)) && !secrets?.includes(name),
  );
  return shown.length > 0 ? Object.fromEntries(shown.map((name) => [name, given[name]])) : undefined;
}

function nameIfUnnamed(
  declaration: Declaration,
  earlier: Request | undefined,
  request: Request,
  settled: string | undefined,
  problem: Problem,
): void {
  const named = autoNamed(declaration);
  if (!named) return;
  const { argument, style } = named;
  const { values, options } = request;
  const { import: imported, ignore, run: { naming, preview } = {} } = options;
  const use = (autoName: string): void => {
    values[argument] ??= autoName;
    options.autoName = autoName;
  };

  // An object keeps its name for life. For a replacement, the engine asks again without the old inputs.
  const kept = earlier?.options.autoName ?? settled;
  if (kept !== undefined && (!(argument in values) || ignore?.includes(argument))) return use(kept);
  if (argument in values || earlier || imported !== undefined) return;
  if (naming === "disabled") return problem(argument, `${argument} is required, because pulumi:autonaming is disabled`);

  const drawn = namerFor(request, style, naming).draw();
  const { value, problems } = parseArgument(argument, fieldOf(declaration, argument).schema, drawn);
  for (const reason of problems) problem(argument, `pulumi:autonaming gives "${drawn}", but ${reason}`);
  // A random name is unknown in a preview, since the run that follows draws another.
  use(preview && isRandom(naming) ? UNKNOWN : String(value));
}
