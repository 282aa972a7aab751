// GitHub masks secrets in a job's log, but not in a comment.
import { stripVTControlCharacters } from "node:util";
import { isRecord } from "../../../provider/clients/replies";
import type { Bag } from "../../../provider/declaration/live";
import { redact } from "../../../provider/http/redact";
import { type PreviewDocument, type ResourceState, SECRET } from "./document";

const CREDENTIAL_NAME = /(^|_)(TOKEN|SECRET|PASSWORD|PASSPHRASE|KEY|API_ID)$/i;
/** A shorter credential is not masked, since it is likely to occur in ordinary text. */
const SHORTEST_CREDENTIAL = 8;

/** The key that marks Pulumi's special objects, such as assets, and its value for a secret. */
const SIGNATURE = "4dabf18193072939515e22adb298388d";
const SECRET_SIGNATURE = "1b47061264138c4ac30d75fd1eb44270";
/** Bridged providers add this to every nested object. */
const BRIDGE_DEFAULTS = "__defaults";

export function maskerFor(env: NodeJS.ProcessEnv): (text: string) => string {
  const credentials = Object.entries(env)
    .filter(([name]) => CREDENTIAL_NAME.test(name))
    .map(([, value = ""]) => value.trim())
    .filter((value) => value.length >= SHORTEST_CREDENTIAL);
  return (text) => (text.length < SHORTEST_CREDENTIAL ? text : redact(text, credentials));
}

/** Masks the environment's credentials and whatever Pulumi marks as secret, and drops Pulumi's own markup. */
export function masked(document: PreviewDocument, env: NodeJS.ProcessEnv): PreviewDocument {
  const mask = maskerFor(env);
  const clean = (value: unknown): unknown => {
    if (typeof value === "string") return mask(value);
    if (Array.isArray(value)) return value.map(clean);
    if (!isRecord(value)) return value;
    if (value[SIGNATURE] === SECRET_SIGNATURE) return SECRET;
    const members = Object.entries(value).filter(([key]) => key !== SIGNATURE && key !== BRIDGE_DEFAULTS);
    return Object.fromEntries(members.map(([key, member]) => [key, clean(member)]));
  };
  const cleanState = (state: ResourceState | null | undefined): ResourceState | undefined => {
    if (!state) return undefined;
    return { ...state, inputs: clean(state.inputs) as Bag, outputs: clean(state.outputs) as Bag };
  };
  return {
    ...document,
    steps: document.steps.map((step) => ({
      ...step,
      oldState: cleanState(step.oldState),
      newState: cleanState(step.newState),
    })),
    diagnostics: document.diagnostics.map((diagnostic) => ({
      ...diagnostic,
      message: mask(stripVTControlCharacters(diagnostic.message).replace(/<\{%[\w ]*%\}>/g, "")),
    })),
  };
}
