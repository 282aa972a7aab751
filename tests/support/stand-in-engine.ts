import { hasUnknown, UNKNOWN } from "../../provider/declaration/values";
import { DynamicProvider } from "../../provider/host/dynamic-provider";
import { Session } from "../../provider/host/session";
import { time } from "../../provider/http/time";
import { type Foresight, mayBeRespelt } from "../../provider/plan/foresight";
import { type Config, environmentName } from "../../provider/settings";
import { type Naming, resourceKey } from "../../provider/state/format";
import { autoNamed } from "../../provider/state/names";
import { declarationOf } from "../../resources/registry";
import { currentId, type Engine, type Entry, type Result, type Step } from "./program";

/** As over gRPC, where an `undefined` crashes the SDK's host. */
function overTheWire(value) {
  return JSON.parse(
    JSON.stringify(value, (key, item) => {
      if (item === undefined) throw new Error(`undefined in a provider's result, at "${key}"`);
      return item;
    }),
  );
}

export function resolve(value, lookUp) {
  if (typeof value !== "object" || value === null) return value;
  if (value.$ref) return lookUp(...value.$ref);
  if ("$secret" in value) return resolve(value.$secret, lookUp);
  if (Array.isArray(value)) return value.map((item) => resolve(item, lookUp));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, resolve(item, lookUp)]));
}

/** Calls the providers in the order that Pulumi's engine does, in milliseconds instead of seconds. */
export class StandInEngine implements Engine {
  /** Replaced resources that are still to be deleted. */
  private superseded: Entry[] = [];
  private session: Session;
  private lines: string[] = [];
  /** How long to pause before each run, for vendors that take the clock's second as a nonce. */
  pauseMs = 1100;
  /** Put before each logical name, and so before each generated name. */
  labelPrefix = "";
  /** The names of the resources to replace, as with --replace. */
  replacing: string[] = [];
  /** The creates that a killed run left pending. */
  begun: { urn: string; name: string }[] = [];
  naming: Naming | undefined;
  /** What the last preview knew of each changing resource's outputs. */
  readonly previewed = new Map<string, Record<string, unknown>>();
  /** The inputs that each resource's last check gave. */
  readonly checked = new Map<string, Record<string, unknown>>();
  /** The operations of the last `up`, as `preview` gives them. */
  performed: string[] = [];
  private previewing = false;
  private foreseen: Record<string, unknown> = {};

  constructor(
    /** Settings, by their names as environment variables. */
    public env: Record<string, string | undefined>,
    public state: Entry[] = [],
    private readonly stackName = "test",
  ) {}

  up(program: Step[], { parallel = false } = {}) {
    this.performed = [];
    return this.run(async () => {
      if (parallel) {
        const results = await Promise.allSettled(program.map((step) => this.apply(step, program)));
        const errors = results.flatMap((result) => (result.status === "rejected" ? [result.reason.message] : []));
        if (errors.length > 0) throw new Error(errors.join("\n"));
      } else for (const step of program) await this.apply(step, program);
      const order = (entry) => program.findIndex(({ name }) => name === entry.name);
      await this.deleteAll([...this.superseded, ...this.state.filter((entry) => order(entry) < 0)]);
      this.state.sort((a, b) => order(a) - order(b));
    });
  }

  async preview(program: Step[]) {
    const changes: string[] = [];
    const changing = this.previewed;
    changing.clear();
    const { error } = await this.run(async () => {
      this.previewing = true;
      for (const step of program) {
        const lookUp = (name, key) =>
          !changing.has(name)
            ? this.output(name, key)
            : key in changing.get(name)
              ? (changing.get(name)[key] ?? undefined)
              : UNKNOWN;
        this.foreseen = {};
        const { op, inputs, old } = await this.plan(step, lookUp);
        if (op === "same") continue;
        changes.push(`${op} ${step.name}`);
        changing.set(
          step.name,
          op === "update"
            ? { ...inputs, ...this.foreseen, id: old.id }
            : Object.fromEntries(
                Object.entries(inputs).filter(([key, value]) => !mayBeRespelt(declarationOf(step.type), key, value)),
              ),
        );
      }
    });
    if (error) throw new Error(error);
    const dropped = this.state.filter((entry) => !program.some(({ name }) => name === entry.name));
    return [...changes, ...[...this.superseded, ...dropped].map(({ name }) => `delete ${name}`)];
  }

  /** Plans a step, then does what any other resource's delete would do first at that moment. */
  rehearse(step: Step) {
    return this.run(async () => {
      await this.plan(step, (name, key) => this.output(name, key));
      await this.session.plans.rehearseReplacements();
    });
  }

  refresh(only?: string[]) {
    return this.run(async () => {
      for (const entry of this.state.filter(({ name }) => only?.includes(name) ?? true)) {
        const provider = this.provider(entry.type);
        const { id, props, inputs = entry.inputs } = overTheWire(await provider.read(entry.id, entry.outputs));
        if (id) {
          await provider.diff(id, props, entry.inputs);
          Object.assign(entry, { id, inputs, outputs: props, unfinished: false });
        } else this.drop(entry);
      }
    });
  }

  destroy() {
    return this.run(() => this.deleteAll([...this.superseded, ...this.state]));
  }

  async entries() {
    return overTheWire([...this.state, ...this.superseded]);
  }

  async forget(names: string[]) {
    this.state = this.state.filter(({ name }) => !names.includes(name));
  }

  output(name: string, key: string) {
    const entry = this.state.find((candidate) => candidate.name === name);
    return key === "id" ? entry?.id : entry?.outputs[key];
  }

  /** The provider of a type in the present run. */
  provider(type: string) {
    const provider = new DynamicProvider(declarationOf(type), this.session);
    const get: Config = (key) => this.env[environmentName(...(key.split(":") as [string, string]))];
    void provider.configure({ config: { get } });
    return provider;
  }

  async run(work: () => Promise<unknown>): Promise<Result> {
    await time.sleep(this.pauseMs);
    this.lines = [];
    this.previewing = false;
    this.session = new Session(
      (line) => this.lines.push(line),
      async () => ({
        begun: this.begun,
        held: [...this.state, ...this.superseded].map((entry) => ({
          ...entry,
          id: currentId(entry),
          resource: resourceKey(entry.type, entry.inputs),
          stamp: (entry.outputs.__state as { stamp?: string })?.stamp,
          memo: entry.outputs.__memo as never,
        })),
      }),
      async (_inbox, message) => void (this.foreseen = (message as Foresight).values),
    );
    try {
      await work();
      return { output: this.lines.join("\n") };
    } catch (error) {
      return { error: error.message, output: [...this.lines, error.message].join("\n") };
    } finally {
      await this.session.close();
    }
  }

  private inputsOf({ name, type, args, opts = {} }: Step, lookUp) {
    const timeouts = Object.entries(opts.customTimeouts ?? {}).map(([verb, text]) => [verb, parseInt(text)]);
    const secrets = Object.keys(args).filter((key) => JSON.stringify(args[key] ?? null).includes('"$secret"'));
    const paths = opts.ignoreChanges?.includes("source") ? { source: args.source } : undefined;
    const options = {
      seed: autoNamed(declarationOf(type)) && `${this.stackName} ${name}`,
      import: opts.import,
      ignore: opts.ignoreChanges,
      replaceOn: opts.replaceOnChanges,
      run: {
        preview: this.previewing,
        naming: this.naming,
        deletesFirst: opts.deleteBeforeReplace,
        retains: opts.retainOnDelete,
        slip: this.previewing ? { inbox: "", ticket: 0 } : undefined,
        paths,
      },
      secrets: secrets.length > 0 ? secrets : undefined,
      timeouts: timeouts.length > 0 ? Object.fromEntries(timeouts) : undefined,
    };
    return JSON.parse(
      JSON.stringify({ ...resolve(args, lookUp), __label: this.labelPrefix + name, __options: options }),
    );
  }

  private async check(step: Step, olds, lookUp) {
    const news = this.inputsOf(step, lookUp);
    for (const name of "__label" in olds ? (news.__options.ignore ?? []) : []) {
      if (name in olds) news[name] = olds[name];
      else delete news[name];
    }
    const { inputs, failures } = await this.provider(step.type).check(olds, news);
    if (failures.length > 0) throw new Error(failures.map(({ reason }) => reason).join("\n"));
    this.checked.set(step.name, overTheWire(inputs));
    return overTheWire(inputs);
  }

  private async plan(step: Step, lookUp) {
    const old = this.state.find(({ name }) => name === step.name);
    const asked = this.replacing.includes(step.name);
    const inputs = await this.check(step, asked ? {} : (old?.inputs ?? {}), lookUp);
    if (!old) return { op: "create", inputs };
    if (asked) return { op: "replace", old, inputs, deleteBeforeReplace: step.opts?.deleteBeforeReplace };
    const { changes, replaces, deleteBeforeReplace } = await this.provider(step.type).diff(old.id, old.outputs, inputs);
    if (replaces.length > 0)
      return {
        op: "replace",
        old,
        deleteBeforeReplace: deleteBeforeReplace || step.opts?.deleteBeforeReplace,
        inputs: await this.check(step, {}, lookUp),
      };
    return { op: changes || old.unfinished ? "update" : "same", old, inputs };
  }

  private async apply(step: Step, program: Step[]) {
    const { op, old, inputs, deleteBeforeReplace } = await this.plan(step, (name, key) => this.output(name, key));
    if (op !== "same") this.performed.push(`${op} ${step.name}`);
    if (op === "same") return void (old.inputs = inputs);
    if (deleteBeforeReplace) await this.deleteAll([old, ...(await this.fallingWith(old, program))]);
    const save = (id, outputs, unfinished) => {
      if (op === "update") return void Object.assign(old, { inputs, outputs: overTheWire(outputs), unfinished });
      if (old && !deleteBeforeReplace) {
        this.drop(old);
        this.superseded.push(old);
      }
      this.state.push({ name: step.name, type: step.type, id, inputs, outputs: overTheWire(outputs), unfinished });
    };
    const provider = this.provider(step.type);
    try {
      const result =
        op === "update" ? await provider.update(old.id, old.outputs, inputs) : await provider.create(inputs);
      save(result.id, result.outs, false);
    } catch (error) {
      if (error.id) save(error.id, error.properties, true);
      throw error;
    }
  }

  /** The dependants that the engine deletes first, because they would be replaced if what they refer to changed. */
  private async fallingWith(root: Entry, program: Step[]) {
    const falling = [root];
    for (const step of program.slice(program.findIndex(({ name }) => name === root.name) + 1)) {
      const entry = this.state.find(({ name }) => name === step.name);
      const marked = resolve(step.args, (name) => (falling.some((fallen) => fallen.name === name) ? UNKNOWN : ""));
      const unknowns = Object.keys(marked).filter((key) => hasUnknown(marked[key]));
      if (!entry || unknowns.length === 0) continue;
      const inputs = { ...entry.inputs, ...Object.fromEntries(unknowns.map((key) => [key, UNKNOWN])) };
      if ((await this.provider(step.type).diff(entry.id, entry.outputs, inputs)).replaces.length > 0)
        falling.push(entry);
    }
    return falling.slice(1);
  }

  private async deleteAll(entries: Entry[]) {
    for (const entry of entries.toReversed()) {
      await this.provider(entry.type).delete(entry.id, entry.outputs);
      this.drop(entry);
    }
  }

  private drop(entry: Entry) {
    this.state = this.state.filter((other) => other !== entry);
    this.superseded = this.superseded.filter((other) => other !== entry);
  }
}
