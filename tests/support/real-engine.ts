import { copyFileSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Sandbox, startSandbox } from "../../sandbox";
import { LocalStack, type Outcome } from "../../scripts/local-stack";
import { resourcesIn } from "./checkpoint";
import type { Engine, Entry, Step } from "./program";

export const checkout = join(__dirname, "..", "..");
const OURS = "pulumi-nodejs:dynamic/";
const NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ""} --require ${JSON.stringify(join(__dirname, "speed", "lazy-sdk.js"))}`;

/** Settings that shorten the start of the engine and its plugins, and change nothing that they do on loopback. */
export const QUICK_START = {
  // A command is over before collecting its garbage pays.
  GOGC: "400",
  // Where the machine sets this, each of a run's four Node processes would parse the whole bundle.
  NODE_EXTRA_CA_CERTS: "",
};

/** An empty project that uses this checkout's packages. */
export function scratchProject(files: Record<string, string>) {
  const folder = mkdtempSync(join(tmpdir(), "hostkit-project-"));
  symlinkSync(join(checkout, "node_modules"), join(folder, "node_modules"));
  const defaults = {
    "package.json": "{}",
    "Pulumi.yaml": "name: test\nruntime:\n  name: nodejs\n  options:\n    typescript: false\n",
  };
  for (const [name, content] of Object.entries({ ...defaults, ...files })) writeFileSync(join(folder, name), content);
  return folder;
}

const reveal = (_key, value) => (value?.plaintext === undefined ? value : JSON.parse(value.plaintext, reveal));
const nameOf = (urn: string) => urn.split("::").at(-1);
const resultOf = ({ code, output }: Outcome) => ({ output, error: code === 0 ? undefined : output });

function entriesOf(resources): Entry[] {
  return resources
    .filter(({ type, pendingReplacement }) => type.startsWith(OURS) && !pendingReplacement)
    .map(({ urn, type, id, inputs, outputs, initErrors, delete: superseded }) => {
      const marks = { unfinished: !!initErrors, ...(superseded && { superseded }) };
      return { name: nameOf(urn), type: type.slice(OURS.length), id, inputs, outputs, ...marks };
    });
}

export class RealEngine implements Engine {
  private constructor(readonly stack: LocalStack) {}

  static async start(env: Record<string, string>, files: Record<string, string> = {}) {
    const project = scratchProject(files);
    if (!Object.keys(files).some((name) => name.startsWith("index."))) {
      copyFileSync(join(__dirname, "interpreter.js"), join(project, "index.js"));
    }
    return new RealEngine(await LocalStack.create(project, { ...QUICK_START, NODE_OPTIONS, ...env }));
  }

  write(program: Step[]) {
    writeFileSync(join(this.stack.project, "program.json"), JSON.stringify(program));
  }

  async up(program: Step[] = [], ...flags: string[]) {
    this.write(program);
    return resultOf(await this.stack.run(["up", "--yes", "--skip-preview", ...flags]));
  }

  async preview(program: Step[] = [], ...flags: string[]) {
    this.write(program);
    const { code, stdout, output } = await this.stack.run(["preview", "--json", ...flags]);
    const { steps, diagnostics } = JSON.parse(stdout || "{}");
    if (code !== 0) throw new Error(diagnostics?.map(({ message }) => message).join("") ?? output);
    return steps
      .filter(({ op, urn }) => urn.includes(OURS) && ["create", "update", "replace", "delete"].includes(op))
      .map(({ op, urn }) => `${op} ${nameOf(urn)}`);
  }

  async refresh(...flags: string[]) {
    return resultOf(await this.stack.run(["refresh", "--yes", "--skip-preview", ...flags]));
  }

  async destroy(...flags: string[]) {
    return resultOf(await this.stack.run(["destroy", "--yes", "--skip-preview", ...flags]));
  }

  /** The text of `pulumi stack export`. */
  async exported(...flags: string[]) {
    return (await this.stack.must(["stack", "export", ...flags])).stdout;
  }

  async entries() {
    return entriesOf(resourcesIn(this.stack));
  }

  /** Slower than `entries`, but it follows a stack that has been renamed or moved. */
  async exportedEntries() {
    const { resources = [] } = JSON.parse(await this.exported("--show-secrets"), reveal).deployment;
    return entriesOf(resources);
  }

  async forget(names: string[]) {
    const state = JSON.parse(await this.exported());
    state.deployment.resources = state.deployment.resources.filter(({ urn }) => !names.includes(nameOf(urn)));
    await this.import(state);
  }

  async import(state: unknown) {
    const file = join(this.stack.scratch, "import.json");
    writeFileSync(file, JSON.stringify(state));
    await this.stack.must(["stack", "import", "--file", file]);
  }

  dispose() {
    this.stack.dispose();
    rmSync(this.stack.project, { recursive: true, force: true });
  }
}

/** A new sandbox for each test of a file, and real engines on it that are cleaned up afterwards. */
export function realWorldForEachTest() {
  const engines: RealEngine[] = [];
  const world = {
    sandbox: undefined as Sandbox,
    async start(files?: Record<string, string>, env = world.sandbox.env) {
      engines.push(await RealEngine.start(env, files));
      return engines.at(-1);
    },
  };
  beforeEach(async () => void (world.sandbox = await startSandbox({ asyncMs: 50 })));
  afterEach(async () => {
    for (const engine of engines.splice(0)) engine.dispose();
    await world.sandbox.close();
  });
  return world;
}

/** One sandbox and one stack for the tests of a file, which run in order. `PHASE` tells the program which is on. */
export function sharedStack(program: (sandbox: Sandbox) => string, env = (sandbox: Sandbox) => sandbox.env) {
  const shared = {
    sandbox: undefined as Sandbox,
    engine: undefined as RealEngine,
    /** Each command that has been run. */
    history: new Array<string>(),
    run(phase: number, command: string) {
      shared.history.push(command);
      return shared.engine.stack.run(command.split(" "), { env: { PHASE: String(phase) } });
    },
    async must(phase: number, command: string) {
      const { code, output } = await shared.run(phase, command);
      if (code !== 0) throw new Error(`pulumi ${command} failed:\n${output}`);
      return output;
    },
    entries: async () =>
      Object.fromEntries((await shared.engine.exportedEntries()).map((entry) => [entry.name, entry])),
  };
  beforeAll(async () => {
    shared.sandbox = await startSandbox({ asyncMs: 50 });
    const prelude = `
      const pulumi = require("@pulumi/pulumi");
      const { baota, lunanode, pebblehost } = require("pulumi-hostkit");
      const phase = Number(process.env.PHASE);
      const volume = (name, opts, args) => new lunanode.Volume(name, { region: "toronto", sizeGb: 10, ...args }, opts);
      const script = (name, opts, args) => new lunanode.StartupScript(name, { content: "#!/bin/sh", ...args }, opts);`;
    shared.engine = await RealEngine.start(env(shared.sandbox), { "index.js": prelude + program(shared.sandbox) });
  });
  afterAll(async () => {
    shared.engine.dispose();
    await shared.sandbox.close();
  });
  return shared;
}
