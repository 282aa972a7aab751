import type { Declaration } from "../../../provider/declaration/declaration";
import { displayType } from "../../../provider/declaration/values";
import { isKind } from "../../../provider/errors";
import { holdsData } from "../../../provider/plan/diff";
import { EXPLICIT_PROVIDER } from "../../../provider/settings";
import { tokenOf } from "../../../provider/state/encoding";
import { declarationOf } from "../../../resources/registry";
import type { ResourceState } from "../input/document";

const DYNAMIC = tokenOf("");
const PROVIDER = "pulumi:providers:";
const STACK = "pulumi:pulumi:Stack";

export interface Resource {
  /** As programs write it, such as `lunanode.Vm`. */
  type: string;
  name: string;
  /** The name of its parent, unless that is the stack. */
  parent?: string;
  /** Only an `object` exists anywhere but in Pulumi's state. */
  role: "object" | "provider" | "component" | "stack";
  /** Present for this library's types. */
  declaration?: Declaration;
}

export function parseUrn(urn: string): { stack: string; project: string; token: string; name: string } {
  const [, stack = "", project = "", types = "", name = urn] =
    /^urn:pulumi:(.*?)::(.*?)::(.*?)::(.*)$/s.exec(urn) ?? [];
  return { stack, project, token: types.slice(types.lastIndexOf("$") + 1), name };
}

function shortType(token: string): string {
  if (token.startsWith(DYNAMIC)) return displayType(token.slice(DYNAMIC.length));
  if (token.startsWith(PROVIDER)) return `${token.slice(PROVIDER.length)}.Provider`;
  const [pack = "", module = "", name = ""] = token.replace(/^pulumi-\w+:(?=dynamic)/, ":").split(":");
  // Bridged providers repeat the name in the module: aws:s3/bucket:Bucket.
  const path = module.split("/").filter((part, index) => index === 0 || part.toLowerCase() !== name.toLowerCase());
  return [pack, ...path.filter((part) => part !== "index"), name].filter(Boolean).join(".");
}

function knownDeclaration(token: string): Declaration | undefined {
  try {
    return token.startsWith(DYNAMIC) ? declarationOf(token.slice(DYNAMIC.length)) : undefined;
  } catch (error) {
    if (isKind(error, "input")) return undefined;
    throw error;
  }
}

function roleOf(token: string, state?: ResourceState | null): Resource["role"] {
  if (token === STACK) return "stack";
  if (token.startsWith(PROVIDER)) return "provider";
  return state?.custom === false ? "component" : "object";
}

export function resourceOf(urn: string, state?: ResourceState | null): Resource {
  const { token, name } = parseUrn(urn);
  const parent = state?.parent ? parseUrn(state.parent) : undefined;
  const vendor = token.startsWith(PROVIDER) ? state?.inputs[EXPLICIT_PROVIDER] : undefined;
  return {
    type: typeof vendor === "string" ? `${vendor}.Provider` : shortType(token),
    name,
    parent: parent?.token === STACK ? undefined : parent?.name,
    role: roleOf(token, state),
    declaration: knownDeclaration(token),
  };
}

/** What is lost with the object. It is `unknown` for the types of other providers. */
export type Loss = "disk" | "data" | "nothing" | "unknown";

/** What is lost, and what else happens, when the object in `states[0]` is destroyed. */
export function deletionImpactOf({ declaration }: Resource, ...states: ResourceState[]): { loss: Loss; note?: string } {
  if (!declaration) return { loss: states.some(({ inputs }) => "allowDataLoss" in inputs) ? "data" : "unknown" };
  const { inputs, kind, describe } = declaration;
  return {
    loss: "allowDataLoss" in inputs || holdsData(declaration) ? "data" : "nothing",
    note: kind === "setting" ? "Goes back to what it was before" : undefined,
    ...describe?.({ args: states[0]?.inputs ?? {}, changed: () => false }).deletion,
  };
}
