// The resources of a stack that a command can work on, from its state and settings alone.
import { Accounts } from "../../provider/apply/account";
import { Lifecycle, type Reporter } from "../../provider/apply/lifecycle";
import { outsideAnyRun } from "../../provider/apply/run";
import type { Commands } from "../../provider/declaration/commands";
import type { Declaration } from "../../provider/declaration/declaration";
import { displayType } from "../../provider/declaration/values";
import { HostkitError, refuse } from "../../provider/errors";
import { runPulumi, type StackChoice } from "../../provider/pulumi-cli";
import { type Config, EXPLICIT_PROVIDER } from "../../provider/settings";
import { parseExport, type StackEntry } from "../../provider/state/stack";
import { suggest } from "../../provider/text/suggest";
import { declarationOf } from "../../resources/registry";
import { UsageError } from "../command";
import { readStackConfig } from "../stack-config";

type AnyCommands = Commands<unknown>;

export interface Operable {
  name: string;
  /** Such as `baota.Deployment`, or `game server` for the place that a resource lives in. */
  type: string;
  declaration: Declaration;
  entry: StackEntry;
  commands: AnyCommands;
  /** The id of its place, if the commands are those of the place. */
  placeId: string | undefined;
}

async function readEntries(choice: StackChoice): Promise<StackEntry[]> {
  const { exit, stdout, stderr } = await runPulumi(["stack", "export", "--show-secrets"], choice);
  if (exit !== 0)
    refuse(`Cannot read the stack: ${stderr.trim().replace(/^error: /, "") || `pulumi ended with ${exit}`}`);
  try {
    return parseExport(JSON.parse(stdout)).entries.filter(({ superseded }) => !superseded);
  } catch {
    // A parser's own message would quote the secrets.
    return refuse("Cannot read the stack: `pulumi stack export` printed something other than its state.");
  }
}

async function operablesOf(entry: StackEntry): Promise<Operable[]> {
  const declaration = declarationOf(entry.type);
  const place = declaration.commands ? undefined : declaration.parent?.is;
  const { commands } = (await (declaration.commands ?? place?.commands)?.()) ?? {};
  if (!commands) return [];
  const [type, placeId] = place ? [place.noun, entry.id.replace(/\/.*/s, "")] : [displayType(entry.type)];
  return [{ name: entry.request.label, type, declaration, entry, commands: commands as AnyCommands, placeId }];
}

/** Several resources may live in one place, which then counts once. */
export function distinct(operables: Operable[]): Operable[] {
  const keyOf = ({ type, placeId, entry }: Operable): string =>
    JSON.stringify([type, placeId ?? entry.resource, entry.provider]);
  return operables.filter((one, at) => operables.findIndex((other) => keyOf(other) === keyOf(one)) === at);
}

export class Stack {
  private readonly accounts = new Accounts();

  private constructor(
    private readonly choice: StackChoice,
    private readonly config: Config,
    private all: Operable[] = [],
  ) {}

  static async with<T>(choice: StackChoice, work: (stack: Stack) => Promise<T>): Promise<T> {
    const [config, entries] = await Promise.all([readStackConfig(choice), readEntries(choice)]);
    const stack = new Stack(choice, config, (await Promise.all(entries.map(operablesOf))).flat());
    return work(stack).finally(() => stack.accounts.close());
  }

  get name(): string {
    return this.all[0]?.entry.stack ?? "";
  }

  thatCan(command: keyof AnyCommands): Operable[] {
    return this.all.filter(({ commands }) => commands[command]);
  }

  /** `typed` is a resource's name, `type:name`, or the id of a place. `prefer` may settle a tie. */
  find(command: keyof AnyCommands, typed: string | undefined, prefer?: (operable: Operable) => boolean): Operable {
    const able = this.thatCan(command);
    if (able.length === 0) refuse(`The stack has nothing that "${command}" works on. Has \`pulumi up\` run?`);
    const names = [...new Set(able.map(({ name }) => name))];
    if (typed === undefined) throw new UsageError(`Name a resource: ${names.join(", ")}.`);
    const typeOf = ({ entry }: Operable): string => displayType(entry.type);
    const spellings = (one: Operable): string[] =>
      [typeOf(one), one.entry.type, typeOf(one).replace(/.*\./, "")].map((type) => `${type}:${one.name}`.toLowerCase());
    const named = distinct(
      able.filter(
        (one) => [one.name, one.placeId, one.entry.urn].includes(typed) || spellings(one).includes(typed.toLowerCase()),
      ),
    );
    const preferred = named.filter((one) => prefer?.(one));
    const [found, other] = preferred.length > 0 ? preferred : named;
    if (!found)
      throw new UsageError(`The stack has no "${typed}" that "${command}" works on. ${suggest(typed, names)}`);
    if (!other) return found;
    const differInType = new Set(named.map(typeOf)).size === named.length;
    const choices = named.map((one) => (differInType ? `${typeOf(one)}:${one.name}` : one.entry.urn));
    throw new UsageError(`Several resources are named "${typed}". Write ${choices.join(" or ")}.`);
  }

  /** Reads the state again, for a command that runs so long that an `up` may have changed a secret. */
  async reread({ entry }: Operable): Promise<StackEntry | undefined> {
    return (await readEntries(this.choice)).find(({ urn }) => urn === entry.urn);
  }

  /** Finds the object as `up` would, makes sure that it is the one in state, and does the work. */
  async operate<T>(
    { declaration, entry, placeId }: Operable,
    work: (subject: unknown, lifecycle: Lifecycle) => Promise<T>,
    reporter: Partial<Reporter> = {},
  ): Promise<T> {
    const { provider } = entry;
    const isExplicit = provider?.[EXPLICIT_PROVIDER] !== undefined;
    const config: Config = isExplicit
      ? (key) => (provider[key] === undefined ? undefined : String(provider[key]))
      : this.config;
    const say = (prefix: string) => (message: string) => console.error(prefix + lifecycle.masking.ownText(message));
    const account = this.accounts.of(declaration.api, config);
    const lifecycle = new Lifecycle(declaration, account, outsideAnyRun(), {
      progress: say(""),
      warn: say("warning: "),
      ...reporter,
    });
    try {
      return await lifecycle.operate(entry, placeId, (subject) => work(subject, lifecycle));
    } catch (error) {
      if (error instanceof UsageError) throw error;
      throw new HostkitError("refused", lifecycle.masking.error(error));
    }
  }
}
