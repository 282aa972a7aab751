// For random edits of programs that hold every resource, the preview must agree with what `up` then does.
import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { hasUnknown } from "../../../provider/declaration/values";
import { declarationOf } from "../../../resources/registry";
import { tables } from "../../resources/rows";
import { succeeded } from "../../support/program";
import { prerequisites, subject, subjectName } from "../../support/row";
import { worldForEachTest } from "../../support/world";

const ROUNDS = Number(process.env.HOSTKIT_EDITS ?? 6);
/** The mixtures of stages that pass a preview and are rightly refused by `up`. */
const ONLY_THE_VENDOR_KNOWS =
  /^lunanode:Vm: .* disk is smaller than|^hostdime:ReverseDns: There is no HostDime ReverseDns/;
const world = worldForEachTest();
const tally = { edits: 0, known: 0, unknown: 0, needlessly: new Set<string>() };
afterAll(() => {
  const { edits, known, unknown, needlessly } = tally;
  process.stderr.write(
    `Previews: ${edits} edits. Of the values of updated resources, ${known} were known and ${unknown} were not. ` +
      `Unknown and then unchanged: ${[...needlessly].sort().join(", ") || "none"}\n`,
  );
});

test.each(tables.map((table) => [table.simulator, table] as const))("%s", async (_name, { rows }) => {
  const { engine } = world;
  const base = prerequisites(rows);
  const steps = rows.map((row) => subject(row, "create"));
  succeeded(await engine.up([...base, ...steps]));

  const outcomes = { applied: 0, failed: new Array<string>() };

  // Each argument takes its value at any of the row's stages, or is left as it is.
  const edit = (row) =>
    fc.record(
      Object.fromEntries(
        Object.keys(subject(row, "replace").args).map((name) => [
          name,
          fc.constantFrom("keep", "keep", "create", "update", "update", "replace"),
        ]),
      ),
    );
  for (const choices of fc.sample(fc.tuple(...rows.map(edit)), { seed: 18, numRuns: ROUNDS, unbiased: true })) {
    for (const [index, row] of rows.entries()) {
      const chosen = Object.entries<never>(choices[index]).filter(([, stage]) => stage !== "keep");
      const args = {
        ...steps[index].args,
        ...Object.fromEntries(chosen.map(([name, stage]) => [name, subject(row, stage).args[name]])),
      };
      const program = [...base, ...steps.with(index, { ...steps[index], args })];
      const name = subjectName(row);
      const before = await engine.entries();
      const planned = await engine.preview(program).catch((error) => error);
      // Arguments from different stages need not fit together.
      if (planned instanceof Error) {
        expect(planned.message).not.toMatch(/not expected/);
        continue;
      }
      const previewed = engine.previewed.get(name) ?? {};
      const { error } = await engine.up(program);
      if (error) {
        outcomes.failed.push(`${row.type}: ${error}`);
        succeeded(await engine.up([...base, ...steps.toSpliced(index, 1)]));
        succeeded(await engine.up([...base, ...steps]));
        continue;
      }
      steps[index] = program[base.length + index];
      tally.edits += 1;
      outcomes.applied += 1;
      expect(engine.performed).toEqual(planned);

      const after = await engine.entries();
      const outputsIn = (entries, of = name) => entries.find((entry) => entry.name === of).outputs;
      for (const other of before.filter((entry) => !planned.some((step) => step.endsWith(` ${entry.name}`))))
        expect(outputsIn(after, other.name)).toEqual(other.outputs);
      if (planned.length === 0) continue;
      expect(outputsIn(after)).not.toEqual(outputsIn(before));

      const { inputs, outputs } = declarationOf(row.type);
      const updated = planned.includes(`update ${name}`);
      for (const key of Object.keys({ ...inputs, ...outputs })) {
        const [final, where] = [outputsIn(after)[key] ?? null, `${row.type}.${key}`];
        const known = key in previewed && !hasUnknown(previewed[key]);
        if (known) expect([where, previewed[key], args]).toEqual([where, final, args]);
        if (updated) tally[known ? "known" : "unknown"] += 1;
        if (updated && !known && isDeepStrictEqual(final, outputsIn(before)[key] ?? null)) tally.needlessly.add(where);
      }
    }
  }
  // A preview that agrees about edits which never happen would prove nothing.
  expect(outcomes.failed.filter((error) => !ONLY_THE_VENDOR_KNOWS.test(error))).toEqual([]);
  expect(outcomes.applied).toBeGreaterThanOrEqual(0.6 * ROUNDS * rows.length);
});
