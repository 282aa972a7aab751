// Asks the vendors, without writing, whether `up` could carry out each change and what the change would do.
import { type Account, Accounts } from "../../../provider/apply/account";
import type { RunContext } from "../../../provider/apply/job";
import { Lifecycle } from "../../../provider/apply/lifecycle";
import { Masking } from "../../../provider/apply/masking";
import type { PlannedStep } from "../../../provider/apply/rehearsal";
import { outsideAnyRun } from "../../../provider/apply/run";
import type { Declaration } from "../../../provider/declaration/declaration";
import { UNKNOWN } from "../../../provider/declaration/values";
import { HostkitError, isKind, messageOf } from "../../../provider/errors";
import { mapLimited } from "../../../provider/http/locks";
import { time } from "../../../provider/http/time";
import { EXPLICIT_PROVIDER } from "../../../provider/settings";
import { decode, tokenOf } from "../../../provider/state/encoding";
import { NOTHING_STORED, type Request } from "../../../provider/state/format";
import { autoNamed, namerFor } from "../../../provider/state/names";
import { parseExport } from "../../../provider/state/stack";
import type { ResourceState } from "../input/document";
import { maskerFor } from "../input/masking";
import type { Change, Findings } from "../plan/changes";
import type { PlannedSource } from "./planned";
import { prerequisitesIn } from "./prerequisites";

const TIMEOUT_MS = 60_000;

function inTime<T>(work: Promise<T>, title: string): Promise<T> {
  return new Promise((resolve, reject) => {
    const disarm = time.alarm(TIMEOUT_MS, () =>
      reject(new HostkitError("unreachable", `${title} gave no answer within ${TIMEOUT_MS / 1000} s.`)),
    );
    work.then(resolve, reject).finally(disarm);
  });
}

function everyText<T>(value: T, rewrite: (text: string) => string): T {
  return JSON.parse(JSON.stringify(value), (_key, item: unknown) =>
    typeof item === "string" ? rewrite(item) : item,
  ) as T;
}

/** Draws a name in place of the preview's unknown one. Any name will do, because `up` draws its own. */
function named(declaration: Declaration, request: Request): Request {
  const { argument, style } = autoNamed(declaration) ?? {};
  if (!argument || !style || request.options.autoName !== UNKNOWN) return request;
  return { ...request, values: { ...request.values, [argument]: namerFor(request, style, undefined).draw() } };
}

/** Builds a stack from the entries that the plan changes or deletes. Only those can give up an object. */
function contextOf(changes: Change[]): RunContext {
  const resources = changes.flatMap(({ step: { urn, oldState }, resource: { declaration } }) =>
    // The preview already marks such an entry as pending replacement, but the real stack still holds its object.
    oldState && declaration ? { ...oldState, urn, type: tokenOf(declaration.type), pendingReplacement: false } : [],
  );
  return outsideAnyRun(parseExport({ deployment: { resources } }));
}

class Rehearsals {
  readonly accounts = new Accounts();
  /** An account that cannot be asked is not asked again. */
  private readonly failedAccounts = new Map<Account, unknown>();

  constructor(private readonly context: RunContext) {}

  async run(
    declaration: Declaration,
    settings: Record<string, string>,
    step: PlannedStep,
    request: Request,
    replaced: ResourceState | undefined,
    findings: Findings,
  ): Promise<void> {
    const { api } = declaration;
    const account = this.accounts.of(api, (key) =>
      key === EXPLICIT_PROVIDER ? api.namespace : settings[key.replace(`${api.namespace}:`, "")],
    );
    if (this.failedAccounts.has(account)) throw this.failedAccounts.get(account);
    const context = { ...this.context, before: replaced && decode(replaced.inputs), replacedId: replaced?.id };
    const lifecycle = new Lifecycle(declaration, account, context, {
      progress: () => undefined,
      warn: (message) => void (findings.warnings ??= []).push(message),
    });
    // Without these timeouts, the operation would keep retrying after the command has given up on it.
    const timeouts = { create: TIMEOUT_MS / 1000, update: TIMEOUT_MS / 1000 };
    const withTimeouts = { ...request, options: { ...request.options, timeouts } };
    await inTime(lifecycle.rehearse(step, withTimeouts, findings), api.title).catch((error: unknown) => {
      if (isKind(error, "unreachable", "auth", "tls")) this.failedAccounts.set(account, error);
      throw error;
    });
  }
}

/** Gives each change of this library's resources its `findings`. It makes no call for any other resource. */
export async function rehearsePlan(changes: Change[], plannedOf: PlannedSource): Promise<void> {
  const rehearsals = new Rehearsals(contextOf(changes));
  const prerequisitesOf = prerequisitesIn(changes);
  const maskEnvironment = maskerFor(process.env);

  async function findingsOf(change: Change, declaration: Declaration): Promise<Findings> {
    const findings: Findings = {};
    const { unmade, awaited } = prerequisitesOf(change);
    const masking = new Masking(declaration);
    try {
      const { request: given = NOTHING_STORED, settings = {}, held } = await plannedOf(declaration, change.step);
      if (typeof settings === "string") return { unchecked: maskEnvironment(settings) };
      // A delete is not rehearsed, because whatever blocks it may be removed earlier in the same run.
      if (change.action === "delete") return {};
      masking.add(given, held?.prior ?? NOTHING_STORED);
      const pending = unmade.filter((name) => name in given.values).map((name) => [name, UNKNOWN]);
      const request = named(declaration, { ...given, values: { ...given.values, ...Object.fromEntries(pending) } });
      const updated = change.step.op === "update" ? held : undefined;
      const making = change.step.op === "create" ? "create" : "replace";
      const step: PlannedStep = updated ? { op: "update", ...updated } : { op: making };
      const replaced = step.op === "replace" ? (change.step.oldState ?? undefined) : undefined;
      await rehearsals.run(declaration, settings, step, request, replaced, findings);
    } catch (error) {
      const refused = isKind(error, "input", "refused");
      // The action's name is dropped, so that failures with one cause have the same text and are reported once.
      const reason = isKind(error, "unreachable", "auth", "tls")
        ? error.message.replace(/^.*? failed: /, `${declaration.api.title}: `)
        : masking.error(error);
      if (refused && (awaited.length === 0 || error.details.final)) findings.refusal = messageOf(error);
      else
        findings.unchecked = `${refused ? `It would be refused as things stand, which the change of ${awaited.join(", ")} may cure:\n` : ""}${reason}`;
    }
    return everyText(findings, (text) => maskEnvironment(masking.ownText(text)));
  }

  await mapLimited(changes, 8, async (change) => {
    const { declaration } = change.resource;
    if (declaration && change.action !== "stateOnly") change.findings = await findingsOf(change, declaration);
  }).finally(() => rehearsals.accounts.close());
}
