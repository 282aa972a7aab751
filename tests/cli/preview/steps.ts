// Builds previews in the form that the engine prints. preview.engine.test.ts holds that form to the real one.
export { UNKNOWN } from "../../../provider/declaration/values";

export const ours = (type: string) => `pulumi-nodejs:dynamic/${type}`;
export const VM = ours("lunanode:Vm");
export const VOLUME = ours("lunanode:Volume");
export const RECORD = ours("lunanode:DnsRecord");
export const BUCKET = "aws:s3/bucket:Bucket";

export const urn = (type: string, name: string, stack = "prod") => `urn:pulumi:${stack}::shop::${type}::${name}`;

interface More {
  old?: object;
  new?: object;
  [stepField: string]: unknown;
}

export function step(op: string, type: string, name: string, before?: object, after?: object, more: More = {}) {
  const { old, new: wanted, ...fields } = more;
  const common = { urn: urn(type, name), custom: true, type };
  return {
    op,
    urn: common.urn,
    oldState: before && { ...common, id: `${name}-id`, inputs: before, outputs: before, ...old },
    newState: after && { ...common, inputs: after, ...wanted },
    detailedDiff: null,
    ...fields,
  };
}

export const create = (type: string, name: string, args: object, more?: More) =>
  step("create", type, name, undefined, args, more);
export const remove = (type: string, name: string, args: object, more?: More) =>
  step("delete", type, name, args, undefined, more);
export const update = (type: string, name: string, before: object, after: object, more?: More) =>
  step("update", type, name, before, after, more);
export const replace = (type: string, name: string, before: object, after: object, reasons: string[], more?: More) =>
  step("replace", type, name, before, after, { replaceReasons: reasons, ...more });

export function preview(steps: object[] = [], more: object = {}, stack = "prod") {
  const root = { op: "same", urn: urn("pulumi:pulumi:Stack", `shop-${stack}`, stack) };
  return JSON.stringify({ steps: [root, ...steps], duration: 1, changeSummary: { same: 1 }, ...more }, null, 4);
}

export const failure = (message: string) => ({ diagnostics: [{ message, severity: "error" }] });
