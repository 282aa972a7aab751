import { Accounts } from "../apply/account";
import { Claims } from "../apply/claims";
import type { RunContext } from "../apply/job";
import { post } from "../preview-channel";
import { UNFINISHED, type UnfinishedResource } from "../plan/unfinished";
import type { RunNotes } from "../run-notes";
import { parseExport, type StackRecord } from "../state/stack";
import { PreviewReports } from "./preview-reports";
import { Intents } from "./intents";
import { exportStack, type StackExporter } from "./stack-export";

/** What one run of the engine shares between resources. */
export class Session {
  readonly accounts = new Accounts();
  readonly intents = new Intents();
  readonly claims: Claims;
  readonly previewReports: PreviewReports;
  private readonly said = new Set<string>();
  private readonly records = new Map<boolean, Promise<StackRecord>>();

  constructor(
    private readonly notes: RunNotes,
    readonly print: (line: string) => void = console.log,
    private readonly exporter: StackExporter = exportStack,
    send: typeof post = post,
  ) {
    this.claims = new Claims(notes);
    this.previewReports = new PreviewReports(send);
  }

  /** A dynamic provider can only print lines, so `pulumi-hostkit preview` recognises warnings by this format. */
  warn(label: string, message: string): void {
    this.print(`${label}: warning: ${message}`);
  }

  warnOnce(topic: string, label: string, message: string): void {
    if (!this.said.has(topic)) this.warn(label, message);
    this.said.add(topic);
  }

  contextOf(resource: string): RunContext {
    const { facts, before, replacedId, unconfirmedName } = this.intents.of(resource);
    const { urnEnd, naming, retains } = facts;
    return {
      claims: this.claims,
      readStack: (withSecrets = false) => this.readStack(withSecrets),
      checked: (type) => this.intents.declared(type),
      isRevised: ({ type, request, resource: other, superseded }) =>
        superseded ||
        this.intents.of(other).checked !== undefined ||
        facts.peers?.[type]?.includes(request.label) === false,
      // `destroy --run-program` leaves out every new resource. It checks none, so an unset `stack` identifies it.
      unfinished: () =>
        this.notes.read<UnfinishedResource>(UNFINISHED).filter(({ leftOut }) => !leftOut || this.intents.stack),
      ...{ urnEnd, naming, retains, before, replacedId, unconfirmedName },
    };
  }

  close(): Promise<void> {
    return this.accounts.close();
  }

  /** One reading serves the whole run, but a failure is not kept: the next reader tries again. */
  private readStack(withSecrets: boolean): Promise<StackRecord> {
    const read = async (): Promise<StackRecord> => {
      const { stack } = this.intents;
      if (stack === undefined) throw new Error("the program did not name its stack");
      return parseExport(JSON.parse(await this.exporter(stack, withSecrets)));
    };
    const record = this.records.get(withSecrets) ?? read();
    this.records.set(withSecrets, record);
    record.catch(() => this.records.get(withSecrets) === record && this.records.delete(withSecrets));
    return record;
  }
}
