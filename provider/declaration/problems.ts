import type { z } from "zod";
import { suggest } from "../text/suggest";
import { hasUnknown, isEmpty } from "./values";

type RawIssue = z.core.$ZodRawIssue;

const TYPE_NAMES: Record<string, string> = {
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "an object",
  record: "an object",
};

function bound(issue: RawIssue, limit: unknown, comparison: string): string {
  const unit = { string: " characters", array: " items" }[String(issue.origin)];
  return unit ? `must have ${comparison} ${limit}${unit}` : `must be ${comparison} ${limit}`;
}

/** Says what is accepted. It never repeats the value, which may be secret. */
function wording(issue: RawIssue): string | undefined {
  switch (issue.code) {
    case "invalid_type":
      return `must be ${TYPE_NAMES[issue.expected] ?? `a ${issue.expected}`}`;
    case "invalid_value":
      return `must be one of ${issue.values.map((value) => JSON.stringify(value)).join(", ")}`;
    case "too_small":
      if (issue.origin !== "number" && issue.minimum === 1) return "must not be empty";
      return bound(issue, issue.minimum, issue.inclusive === false ? "more than" : "at least");
    case "too_big":
      return bound(issue, issue.maximum, issue.inclusive === false ? "less than" : "at most");
    case "invalid_key":
      return issue.issues[0]?.message;
    case "unrecognized_keys": {
      const known = Object.keys((issue.inst as z.ZodObject).shape);
      return issue.keys.map((key) => `has no "${key}". ${suggest(key, known)}`).join(" ");
    }
    default:
      return undefined;
  }
}

function valueAt(value: unknown, path: PropertyKey[]): unknown {
  return path.reduce<unknown>((inner, key) => (inner as Record<PropertyKey, unknown> | undefined)?.[key], value);
}

/** Whether the issue is only that a value of the right type is empty. */
function isBlank(issue: z.core.$ZodIssue, value: unknown): boolean {
  if (issue.code === "invalid_key") return false;
  if (value === null) return true;
  if (issue.code === "invalid_type" || issue.code === "invalid_union") return false;
  const text = typeof value === "string" && value.trim() === "";
  if (issue.code === "invalid_value") return text && issue.values.some((choice) => typeof choice === "string");
  return text || isEmpty(value);
}

export interface Parsed {
  value?: unknown;
  problems: string[];
  /** The paths of the values that were refused for being empty. */
  blanks: PropertyKey[][];
}

/** Parses one argument. What is unknown passes, and the known parts beside it are still checked. */
export function parseArgument(name: string, schema: unknown, given: unknown): Parsed {
  const result = (schema as z.ZodType).safeParse(given, { error: wording });
  if (result.success) return { value: result.data, problems: [], blanks: [] };
  const issues = result.error.issues.filter(
    (issue) => issue.code === "unrecognized_keys" || !hasUnknown(valueAt(given, issue.path)),
  );
  const problems = issues.map(({ path, message }) => {
    const where = name + path.map((key) => (typeof key === "number" ? `[${key}]` : `.${String(key)}`)).join("");
    return valueAt(given, path) === undefined ? `${where} is required, and ${message}` : `${where} ${message}`;
  });
  const samePath = (path: PropertyKey[]): z.core.$ZodIssue[] =>
    issues.filter((other) => other.path.join() === path.join());
  const blanks = issues
    .map(({ path }) => path)
    .filter((path) => samePath(path).every((issue) => isBlank(issue, valueAt(given, path))));
  return { problems, blanks };
}
