import { EarlyReply, json } from "../../core/simulator";

interface Problem {
  field: string;
  rule: string;
  detail: string;
}

export function invalid(...problems: Problem[]): never {
  const errors = problems.map(({ field, rule, detail }) => ({
    code: "ValidationException",
    status: "422",
    detail,
    meta: { source_field: field, rule },
  }));
  throw new EarlyReply(json({ errors }, 422));
}

export function isTrue(value: unknown): boolean {
  return value === true || value === 1 || value === "1";
}

/** What is wrong with a value that is set, if anything. `label` is the field's name in words. */
function complaint(label: string, value: unknown, rule: string, argument: string, numeric: boolean): string | false {
  const text = String(value);
  const size = numeric ? Number(value) : text.length;
  const unit = numeric ? "" : " characters";
  switch (rule) {
    case "string":
      return typeof value !== "string" && `The ${label} must be a string.`;
    case "integer":
      return !/^-?\d+$/.test(text) && `The ${label} must be an integer.`;
    case "array":
      return typeof value !== "object" && `The ${label} must be an array.`;
    case "boolean":
      return (
        !isTrue(value) && ![false, 0, "0"].some((no) => no === value) && `The ${label} field must be true or false.`
      );
    case "min":
      return size < Number(argument) && `The ${label} must be at least ${argument}${unit}.`;
    case "max":
      return size > Number(argument) && `The ${label} may not be greater than ${argument}${unit}.`;
    case "in":
      return !argument.split(",").includes(text) && `The selected ${label} is invalid.`;
    case "regex":
      return !new RegExp(argument.slice(1, -1)).test(text) && `The ${label} format is invalid.`;
    case "alpha_dash":
      return !/^[\w-]+$/.test(text) && `The ${label} may only contain letters, numbers, and dashes.`;
    case "email":
      return !/^[^@\s]+@[^@\s]+$/.test(text) && `The ${label} must be a valid email address.`;
    default:
      return false;
  }
}

/** Checks fields against rules in Laravel's notation, such as `required|string|max:191`, and reports every failure. */
export function validate(body: Record<string, unknown>, rulesByField: Record<string, string>): void {
  const problems = Object.entries(rulesByField).flatMap(([field, notation]): Problem[] => {
    const [label, value, rules] = [field.replaceAll("_", " "), body[field], notation.split("|")];
    if (value === undefined && rules.includes("present")) {
      return [{ field, rule: "present", detail: `The ${label} field must be present.` }];
    }
    const isEmpty = value === undefined || value === null || (Array.isArray(value) && value.length === 0);
    const [, other, exempt] = /required_unless:(\w+),(\w+)/.exec(notation) ?? [];
    if (isEmpty && other && body[other] !== exempt) {
      const detail = `The ${label} field is required unless ${other} is in ${exempt}.`;
      return [{ field, rule: "required_unless", detail }];
    }
    if (isEmpty) {
      return rules.includes("required") ? [{ field, rule: "required", detail: `The ${label} field is required.` }] : [];
    }
    return rules.flatMap((text) => {
      const [rule = "", ...argument] = text.split(":");
      const detail = complaint(label, value, rule, argument.join(":"), rules.includes("integer"));
      return detail ? [{ field, rule, detail }] : [];
    });
  });
  if (problems.length > 0) invalid(...problems);
}
