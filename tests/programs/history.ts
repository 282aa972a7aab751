// A random history of a program: edits, runs that fail part of the way, and what the user then does.
import fc from "fast-check";
import type { Sandbox } from "../../sandbox";
import { type Engine, type Step, succeeded } from "../support/program";
import { broken } from "../support/steps";
import { applyEdit, BASE, edits, FIRST, type Model, stepsFor } from "./model";
import { addForeignFiles, dataDeclaredBy, dataIn, expectedOf, heldBy } from "./vendors";

const round = fc.record({
  edits: fc.array(edits, { minLength: 1, maxLength: 4 }),
  /** Where among the resources one fails. Those after it depend on it. */
  failsAt: fc.option(fc.nat(99), { freq: 2, nil: undefined }),
  continueOnError: fc.boolean(),
  reversed: fc.boolean(),
  afterFailure: fc.constantFrom("revert", "carry on"),
});

export const histories = (rounds: number) => fc.array(round, { minLength: rounds, maxLength: rounds });
export type History = ReturnType<typeof histories> extends fc.Arbitrary<infer Value> ? Value : never;

export interface Stage {
  sandbox: Sandbox;
  engine: Pick<Engine, "preview" | "destroy" | "entries">;
  up(program: Step[], continueOnError: boolean): ReturnType<Engine["up"]>;
  source(files: Record<string, string>): string;
  /** Each resource waits for the one before it, so that two engines take them in one order. */
  inOrder: boolean;
}

/** Plays the history and checks it at each step. Returns what a user could observe after each run. */
export function play(history: History, stage: Stage) {
  const transcript: string[] = [];
  return playAndCheck(history, stage, transcript).catch((error) => {
    error.message = `${transcript.join("\n").slice(-4500)}\n\n${error.message}`;
    throw error;
  });
}

async function playAndCheck(history: History, { sandbox, engine, up, source, inOrder }: Stage, transcript: string[]) {
  const observed = [];
  const sources = new Map<string, string>();
  const sourceOf = (files) =>
    sources.get(JSON.stringify(files)) ?? sources.set(JSON.stringify(files), source(files)).get(JSON.stringify(files));

  const filesOf = (folder) => [...sources].find(([, made]) => made === folder)?.[0];

  function programOf(model: Model, { failsAt = undefined, aliased = [] } = {}): Step[] {
    const steps = model.flatMap((declared) => stepsFor(declared, sourceOf, aliased));
    const at = failsAt === undefined ? Infinity : failsAt % (steps.length + 1);
    const all = [...BASE, ...steps.slice(0, at), ...(at < Infinity ? [broken] : []), ...steps.slice(at)];
    return all.map((step, index) => {
      const waits = [
        ...(inOrder && index > 0 ? [all[index - 1].name] : []),
        ...(index > BASE.length + at ? [broken.name] : []),
      ];
      return { ...step, opts: { ...step.opts, dependsOn: [...new Set(waits)] } };
    });
  }

  async function run(program: Step[], continueOnError = false) {
    const result = await up(program, continueOnError);
    const brief = ({ name, args, opts }: Step) =>
      `  ${name} ${JSON.stringify({ ...args, ...opts, source: filesOf(args.source) })}`;
    transcript.push(
      `up${continueOnError ? " --continue-on-error" : ""}`,
      ...program.slice(BASE.length).map(brief),
      result.output,
    );
    expect(result.output).not.toMatch(/not expected|cannot be read/);
    observed.push({ failed: result.error !== undefined, held: await heldBy(sandbox) });
    return result;
  }

  addForeignFiles(sandbox);
  const untouched = await heldBy(sandbox);
  let settled = FIRST;
  succeeded(await run(programOf(settled)));
  let serial = 10;

  for (const { edits, failsAt, continueOnError, reversed, afterFailure } of history) {
    const data = dataIn(sandbox);
    const expectDataOf = (model: Model) =>
      expect(dataIn(sandbox)).toMatchObject(
        Object.fromEntries(Object.entries(data).filter(([key]) => dataDeclaredBy(model).includes(key))),
      );
    const edited = structuredClone(settled);
    for (const edit of edits) applyEdit(edited, settled, edit, ++serial);
    if (reversed) edited.reverse();

    const { error } = await run(programOf(edited, { failsAt }), continueOnError);
    if (failsAt !== undefined) expect(error).toBeDefined();
    expectDataOf(edited);
    const held = await heldBy(sandbox);
    expect(Object.keys(held.files)).toEqual(expect.arrayContaining(Object.keys(untouched.files)));

    const goal = error !== undefined && afterFailure === "revert" ? settled : edited;
    // The user gives an alias to each renamed resource that has not got its object.
    const names = (await engine.entries()).map(({ name }) => name);
    const aliased = programOf(goal)
      .map(({ name }) => name)
      .filter((name) => !names.includes(name));
    if (error !== undefined) succeeded(await run(programOf(goal, { aliased })));
    settled = goal.map((declared) => ({ ...declared, formerly: undefined }));
    expectDataOf(settled);
    expect(await heldBy(sandbox)).toEqual(expectedOf(settled, untouched));
    expect(await engine.preview(programOf(settled))).toEqual([]);
    observed.push((await engine.entries()).map(({ name }) => name).sort());
  }

  succeeded(await engine.destroy());
  expect(await heldBy(sandbox)).toEqual(untouched);
  return observed;
}
