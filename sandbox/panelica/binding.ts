import type { Call } from "./call";
import { badRequest } from "./replies";

interface Types {
  string: string;
  integer: number;
  number: number;
  boolean: boolean;
  strings: string[];
}
export type Shape = Record<string, keyof Types>;
type Values<Fields extends Shape> = { [Key in keyof Fields]: Types[Fields[Key]] };

const CHECKS: Record<keyof Types, (value: unknown) => boolean> = {
  string: (value) => typeof value === "string",
  integer: Number.isInteger,
  number: (value) => typeof value === "number",
  boolean: (value) => typeof value === "boolean",
  strings: (value) => Array.isArray(value) && value.every((item) => typeof item === "string"),
};

/** The panel's messages name its own field, such as `UserID`, and not the JSON key. */
export function failedRule(call: Call, key: string, tag: string): never {
  const field = key.replace(/(?:^|_)(id$|[a-z])/g, (_, start: string) => start.toUpperCase());
  return badRequest(call, `Key: '${field}' Error:Field validation for '${field}' failed on the '${tag}' tag`);
}

/** Reads the body as Go would: types are strict, `null` is an omission, and a required string may not be empty. */
export function bind<Required extends string, const Optional extends Shape>(
  call: Call,
  required: Required[],
  optional: Optional,
): Record<Required, string> & Partial<Values<Optional>> {
  const shape = new Map([...required.map((key) => [key, "string"] as const), ...Object.entries(optional)]);
  const values: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(call.body)) {
    const type = shape.get(key);
    if (!type && call.dialect.unknownKeys === "refused") badRequest(call, `json: unknown field "${key}"`);
    if (!type || value === null) continue;
    if (!CHECKS[type](value)) badRequest(call, `json: cannot unmarshal ${typeof value} into field ${key}`);
    values[key] = value;
  }
  for (const key of required) if (!values[key]) failedRule(call, key, "required");
  return values as Record<Required, string> & Partial<Values<Optional>>;
}

export function checkChoice(call: Call, key: string, value: string | undefined, choices: string[]): void {
  if (value !== undefined && !choices.includes(value)) failedRule(call, key, "oneof");
}

export function checkEmail(call: Call, key: string, value: string | undefined): void {
  if (value !== undefined && !/^[\w.+-]+@[\w-]+(\.[\w-]+)+$/.test(value)) failedRule(call, key, "email");
}

export function checkedPassword(call: Call, password: string, key = "password"): string {
  return password.length >= 8 ? password : failedRule(call, key, "min");
}
