// What `check` and `diff` hand to the other processes of a preview: to the program, and to `pulumi-hostkit preview`.
import { resolve } from "node:path";
import type { post } from "../preview-channel";
import type { Declaration } from "../declaration/declaration";
import { hasUnknown } from "../declaration/values";
import { messageOf } from "../errors";
import { stableOutputsOf } from "../plan/stable-outputs";
import { type Config, requireSettings } from "../settings";
import { type Inputs, resourceKey, type RunFacts, type State } from "../state/format";

/** The variable in which `pulumi-hostkit preview` gives its inbox's address. */
export const REHEARSAL_INBOX = "HOSTKIT_REHEARSAL_INBOX";

/** One resource as `up` would be given it, secrets included. Its parts arrive in separate messages. */
export interface Planned {
  resource: string;
  inputs?: Inputs;
  /** The API's settings, or why it has none. */
  settings?: Record<string, string> | string;
  /** Its id and its entry in state, if it changes. */
  held?: { id: string; state: State };
  /** The arguments that then differ, which Pulumi's preview does not tell of a secret. */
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

  async afterCheck(declaration: Declaration, config: Config, given: Inputs, checked: Inputs): Promise<void> {
    const inbox = process.env[REHEARSAL_INBOX];
    if (!inbox) return;
    // The stored form of a local path need not lead anywhere.
    const paths = Object.entries(declaration.inputs)
      .filter(([name, { localPath }]) => localPath && typeof checked[name] === "string" && !hasUnknown(checked[name]))
      .map(([name]) => [name, resolve(String(given.__options?.run?.paths?.[name] ?? given[name]).trim())]);
    const inputs = { ...checked, ...Object.fromEntries(paths) };
    const planned: Planned = {
      resource: resourceKey(declaration.type, given),
      inputs,
      settings: settingsOrReason(declaration, config),
    };
    await this.send(inbox, planned);
  }

  /** For a resource that is not replaced. `changed` is absent if it is left as it is. */
  async afterDiff(
    declaration: Declaration,
    { replyTo }: RunFacts,
    held: { id: string; state: State },
    news: Inputs,
    changed?: string[],
  ): Promise<void> {
    const stable = replyTo && stableOutputsOf(declaration, held.state, news, changed);
    if (stable && Object.keys(stable.values).length > 0)
      await this.send(replyTo.inbox, { requestId: replyTo.requestId, ...stable });
    const inbox = process.env[REHEARSAL_INBOX];
    if (inbox && changed)
      await this.send(inbox, { resource: resourceKey(declaration.type, news), held, changed } satisfies Planned);
  }
}
