import { randomUUID } from "node:crypto";
import { hasUnknown, UNKNOWN } from "../../provider/declaration/values";
import { DynamicProvider } from "../../provider/host/dynamic-provider";
import { Session } from "../../provider/host/session";
import { time } from "../../provider/http/time";
import { type StableOutputs, mayBeRespelt } from "../../provider/plan/stable-outputs";
import { RunNotes } from "../../provider/run-notes";
import { type Config, environmentName } from "../../provider/settings";
import { declarationOf } from "../../resources/registry";
import { dependenciesOf, type Engine, type Entry, type Result, type Step } from "./program";
import { exportOf } from "./stand-in-export";
import { registrationOf, reportUnfinished, resolve } from "./stand-in-program";

/** As over gRPC, where an `undefined` crashes the SDK's host. */
function overTheWire(value) {
  return JSON.parse(
    JSON.stringify(value, (key, item) => {
      if (item === undefined) throw new Error(`undefined in a provider's result, at "${key}"`);
      return item;
    }),
  );
}

const answersTo = ({ name, type, opts }: Step, entry: Entry) =>
  entry.type === type && [name, ...((opts?.aliases ?? []) as Step[]).map((alias) => alias.name)].includes(entry.name);

/**
 * Calls the providers in the order that Pulumi's engine does, in milliseconds instead of seconds. What it sends comes
 * from the real program side, and programs.engine.test.ts holds its order of calls to the real engine's.
 */
export class StandInEngine implements Engine {
  /** Entries that were replaced and are still to be deleted, or were deleted and are still to be replaced. */
  private halfReplaced: Entry[] = [];
  private session: Session;
  private notes: RunNotes;
  private lines: string[] = [];
  /** How long to pause before each run, for vendors that take the clock's second as a nonce. */
  pauseMs = 1100;
  /** Put before each logical name, and so before each generated name. */
  labelPrefix = "";
  /** The names of the resources to replace, as with --replace. */
  replacing: string[] = [];
  /** The creates that a killed run left pending. */
  pendingCreates: Entry[] = [];
  /** What `pulumi stack export` fails with. */
  exportError: string | undefined;
  autonaming: object | undefined;
  /** What the last preview knew of each changing resource's outputs. */
  readonly previewed = new Map<string, Record<string, unknown>>();
  /** The inputs that each resource's last check gave. */
  readonly checked = new Map<string, Record<string, unknown>>();
  /** The operations of the last `up`, as `preview` gives them. */
  performed: string[] = [];
  private program: Step[] = [];
  private previewing = false;
  private expectation: Record<string, unknown> = {};

  constructor(
    /** Settings, by their names as environment variables. */
    public env: Record<string, string | undefined>,
    public state: Entry[] = [],
    private readonly stackName = "test",
  ) {}

  up(program: Step[], { parallel = false, continueOnError = false } = {}) {
    [this.program, this.performed] = [program, []];
    return this.run(async () => {
      const errors: string[] = [];
      const failed = new Set<string>();
      const turns = new Map<string, Promise<void>>();
      let halted = false;
      const take = async (step: Step) => {
        await Promise.all(dependenciesOf(step).map((name) => turns.get(name)));
        if (halted) return;
        try {
          if (!dependenciesOf(step).some((name) => failed.has(name))) return await this.apply(step, program);
        } catch (error) {
          errors.push(error.message);
          // A refusal from check or diff ends the run whatever the flags say.
          halted ||= !continueOnError || error.whilePlanning;
        }
        failed.add(step.name);
        const lookUp = (name, key) => (failed.has(name) ? UNKNOWN : this.output(name, key));
        if (!halted) await reportUnfinished(this.resolved(step, lookUp), this.settings, this.notes);
      };
      for (const step of program) {
        turns.set(step.name, take(step));
        if (!parallel) await turns.get(step.name);
      }
      await Promise.all(turns.values());

      if (!halted) {
        const order = (entry) => program.findIndex((step) => answersTo(step, entry));
        const leaving = this.everything.filter((entry) => entry.superseded || order(entry) < 0);
        await this.deleteAll(leaving, continueOnError ? errors : undefined);
        this.state.sort((a, b) => order(a) - order(b));
      }
      if (errors.length > 0) throw new Error(errors.join("\n"));
    });
  }

  async preview(program: Step[]) {
    const changes: string[] = [];
    const changing = this.previewed;
    changing.clear();
    this.program = program;
    const { error } = await this.run(async () => {
      this.previewing = true;
      const lookUp = (name, key) => {
        if (changing.has(name)) return key in changing.get(name) ? (changing.get(name)[key] ?? undefined) : UNKNOWN;
        return this.output(this.entryOf(program.find((step) => step.name === name))?.name ?? name, key);
      };
      for (const step of program) {
        this.expectation = {};
        const { op, inputs, old } = await this.plan(step, lookUp);
        if (op === "same") continue;
        changes.push(`${op} ${step.name}`);
        const given = Object.entries(inputs).filter(
          ([key, value]) => !mayBeRespelt(declarationOf(step.type), key, value),
        );
        changing.set(
          step.name,
          op === "update" ? { ...inputs, ...this.expectation, id: old.id } : Object.fromEntries(given),
        );
      }
    });
    if (error) throw new Error(error);
    const leaving = this.everything.filter(
      (entry) => !entry.pendingReplacement && (entry.superseded || !program.some((step) => answersTo(step, entry))),
    );
    return [...changes, ...leaving.map(({ name }) => `delete ${name}`)];
  }

  /** Plans a step, then does what any other resource's delete would do first at that moment. */
  rehearse(step: Step) {
    return this.run(async () => {
      await this.plan(step, (name, key) => this.output(name, key));
      await this.session.intents.rehearseReplacements();
    });
  }

  refresh(only?: string[]) {
    return this.run(async () => {
      const alive = this.everything.filter(({ pendingReplacement }) => !pendingReplacement);
      for (const entry of alive.filter(({ name }) => only?.includes(name) ?? true)) {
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
    return this.run(() => this.deleteAll(this.everything));
  }

  async entries() {
    return overTheWire([...this.state, ...this.halfReplaced.filter(({ superseded }) => superseded)]);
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

  async exported(withSecrets: boolean) {
    if (this.exportError) throw new Error(this.exportError);
    return exportOf(this.stackName, this.everything, this.pendingCreates, withSecrets);
  }

  async run(work: () => Promise<unknown>): Promise<Result> {
    await time.sleep(this.pauseMs);
    this.lines = [];
    this.previewing = false;
    this.notes = new RunNotes(randomUUID());
    this.session = new Session(
      this.notes,
      (line) => this.lines.push(line),
      async (stack, withSecrets) => {
        if (stack !== this.stackName) throw new Error(`no stack named '${stack}' found`);
        return this.exported(withSecrets);
      },
      async (_inbox, message) => void (this.expectation = (message as StableOutputs).values),
    );
    try {
      await work();
      return { output: this.lines.join("\n") };
    } catch (error) {
      return { error: error.message, output: [...this.lines, error.message].join("\n") };
    } finally {
      this.notes.discard();
      await this.session.close();
    }
  }

  private get everything() {
    return [...this.halfReplaced, ...this.state];
  }

  private get settings() {
    const overlapping = this.program.filter(({ type }) => declarationOf(type).passing?.partsWith);
    const declared = overlapping.map(({ type, name }): [string, string] => [type, this.labelPrefix + name]);
    return { declared, stack: this.stackName, preview: this.previewing, autonaming: this.autonaming };
  }

  private entryOf(step: Step | undefined) {
    return step && this.everything.find((entry) => !entry.superseded && answersTo(step, entry));
  }

  private resolved(step: Step, lookUp): Step {
    const opts = { ...step.opts, dependsOn: undefined };
    return { name: this.labelPrefix + step.name, type: step.type, args: resolve(step.args, lookUp), opts };
  }

  private async check(step: Step, olds, { inputs: given, opts }) {
    const news = structuredClone(given);
    for (const name of "__label" in olds ? opts.ignoreChanges : []) {
      if (name in olds) news[name] = olds[name];
      else delete news[name];
    }
    const { inputs, failures } = await this.provider(step.type).check(olds, news);
    if (failures.length > 0) throw new Error(failures.map(({ reason }) => reason).join("\n"));
    this.checked.set(step.name, overTheWire(inputs));
    return overTheWire(inputs);
  }

  private async plan(step: Step, lookUp, isRecreated = false) {
    const sent = await registrationOf(this.resolved(step, lookUp), this.settings);
    const old = this.entryOf(step);
    const asked = isRecreated || this.replacing.includes(step.name);
    const inputs = await this.check(step, asked ? {} : (old?.inputs ?? {}), sent);
    if (!old) return { op: "create", inputs };
    if (asked) return { op: "replace", old, inputs, deletesFirst: sent.opts.deleteBeforeReplace };
    const { changes, replaces, deleteBeforeReplace } = await this.provider(step.type).diff(old.id, old.outputs, inputs);
    if (replaces.length === 0 && !old.pendingReplacement)
      return { op: changes || old.unfinished ? "update" : "same", old, inputs };
    const deletesFirst = sent.opts.deleteBeforeReplace ?? deleteBeforeReplace;
    return { op: "replace", old, deletesFirst, inputs: await this.check(step, {}, sent) };
  }

  /** The entries that this run has deleted as dependants of a replacement. */
  private readonly fallen = new WeakMap<Entry, Session>();

  private async apply(step: Step, program: Step[]) {
    const isRecreated = this.fallen.get(this.entryOf(step)) === this.session;
    const { op, old, inputs, deletesFirst } = await this.plan(
      step,
      (name, key) => this.output(name, key),
      isRecreated,
    ).catch((error) => Promise.reject(Object.assign(error, { whilePlanning: true })));
    const current = { name: step.name, dependsOn: dependenciesOf(step) };
    if (op === "same") return void Object.assign(old, current, { inputs });
    this.performed.push(`${op} ${step.name}`);
    if (deletesFirst && !old.pendingReplacement) {
      for (const entry of [old, ...(await this.fallingWith(old, program))].toReversed()) {
        await this.deleteAll([entry]);
        this.halfReplaced.push(Object.assign(entry, { pendingReplacement: true }));
        this.fallen.set(entry, this.session);
      }
    }
    const save = (id, outputs, unfinished) => {
      const saved = { ...current, outputs: overTheWire(outputs), unfinished };
      // After an update that has failed, the engine keeps the old inputs.
      if (op === "update") return void Object.assign(old, saved, unfinished ? {} : { inputs });
      if (old) this.drop(old);
      if (old && !old.pendingReplacement)
        this.halfReplaced.push(Object.assign(old, { name: step.name, superseded: true }));
      this.state.push({ ...saved, type: step.type, id, inputs });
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
    for (const step of program.slice(program.findIndex((other) => answersTo(other, root)) + 1)) {
      const entry = this.state.find((candidate) => answersTo(step, candidate));
      const marked = resolve(step.args, (name) => (falling.some((fallen) => fallen.name === name) ? UNKNOWN : ""));
      const unknowns = Object.keys(marked).filter((key) => hasUnknown(marked[key]));
      if (!entry || unknowns.length === 0) continue;
      const inputs = { ...entry.inputs, ...Object.fromEntries(unknowns.map((key) => [key, UNKNOWN])) };
      if ((await this.provider(step.type).diff(entry.id, entry.outputs, inputs)).replaces.length > 0)
        falling.push(entry);
    }
    return falling.slice(1);
  }

  /** With `errors` it goes on after a failure, and spares what the entry that failed depends on. */
  private async deleteAll(entries: Entry[], errors?: string[]) {
    const dependsOn = (entry: Entry, other: Entry) => entry.dependsOn?.includes(other.name);
    const spared: Entry[] = [];
    for (const left = [...entries]; left.length > 0;) {
      const entry = left.findLast((candidate) => !left.some((other) => dependsOn(other, candidate))) ?? left.at(-1);
      left.splice(left.indexOf(entry), 1);
      try {
        if (spared.some((other) => dependsOn(other, entry))) spared.push(entry);
        else if (!entry.pendingReplacement) await this.provider(entry.type).delete(entry.id, entry.outputs);
      } catch (error) {
        if (!errors) throw error;
        errors.push(error.message);
        spared.push(entry);
      }
      if (!spared.includes(entry)) this.drop(entry);
    }
  }

  private drop(entry: Entry) {
    this.state = this.state.filter((other) => other !== entry);
    this.halfReplaced = this.halfReplaced.filter((other) => other !== entry);
  }
}
