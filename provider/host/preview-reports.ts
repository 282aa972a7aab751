// What `check` and `diff` hand to the other processes of a preview: to the program, and to `pulumi-hostkit preview`.
import { resolve } from "node:path";
import type { post } from "../preview-channel";
import type { Declaration } from "../declaration/declaration";
import { hasUnknown } from "../declaration/values";
import { messageOf } from "../errors";
import { stableOutputsOf } from "../plan/stable-outputs";
import { type Config, requireSettings } from "../settings";
import { type Request, resourceKey, type RunFacts, type Stored } from "../state/format";
import type { Planning } from "./stack-hints";

/** The variable in which `pulumi-hostkit preview` gives its inbox's address. */
export const REHEARSAL_INBOX = "HOSTKIT_REHEARSAL_INBOX";

/** One resource as `up` would be given it, secrets included. Its parts arrive in separate messages. */
export interface Planned {
  resource: string;
  request?: Request;
  /** The API's settings, or why it has none. */
  settings?: Record<string, string> | string;
  /** The resource's id and state entry, if the resource is updated. */
  held?: { id: string; prior: Stored };
  /** The arguments that the update changes. Pulumi's preview does not say whether a secret changes. */
  changed?: string[];
}

export function settingsOrReason({ api }: Declaration, config: Config): Planned["settings"] {
  try {
    return requireSettings(api, config);
  } catch (error) {
    return messageOf(error);
  }
}

export class PreviewReports {
  constructor(private readonly send: typeof post) {}

  async afterCheck(declaration: Declaration, config: Config, given: Request, checked: Request): Promise<void> {
    const inbox = process.env[REHEARSAL_INBOX];
    if (!inbox) return;
    // State has a local path in a portable form, and the rehearsal needs the real one.
    const paths = Object.entries(declaration.inputs)
      .filter(
        ([name, { localPath }]) =>
          localPath && typeof checked.values[name] === "string" && !hasUnknown(checked.values[name]),
      )
      .map(([name]) => [name, resolve(String(given.options.run?.paths?.[name] ?? given.values[name]).trim())]);
    const request = { ...checked, values: { ...checked.values, ...Object.fromEntries(paths) } };
    const planned: Planned = {
      resource: resourceKey(declaration.type, given),
      request,
      settings: settingsOrReason(declaration, config),
    };
    await this.send(inbox, planned);
  }

  /** For a resource that is not replaced. `changed` is absent if it is left as it is. */
  async afterDiff(
    { declaration, id, prior, request }: Planning,
    { replyTo }: RunFacts,
    changed?: string[],
  ): Promise<void> {
    const stable = replyTo && stableOutputsOf(declaration, prior, request, changed);
    if (stable && Object.keys(stable.values).length > 0)
      await this.send(replyTo.inbox, { requestId: replyTo.requestId, ...stable });
    const inbox = process.env[REHEARSAL_INBOX];
    if (inbox && changed)
      await this.send(inbox, {
        resource: resourceKey(declaration.type, request),
        held: { id, prior },
        changed,
      } satisfies Planned);
  }
}
