import assert from "node:assert/strict";
import { declarationOf } from "../../resources/registry";
import { dialectChoices, faultKinds } from "../../sandbox";
import { assertHolds, heldTwice, runLifecycle, strays } from "./lifecycle";
import { currentId, type Result, succeeded } from "./program";
import { prerequisites, type Row, STAGES, subject, subjectName, type Table } from "./row";
import { StandInEngine } from "./stand-in-engine";
import { startWorld, type World } from "./world";

/** Among reads that go at once, more faults than this could use up the attempts of one. */
const MOST_STRIKES = 3;

/**
 * Takes one row through its life again and again, until each request of each operation has met each kind of fault. A
 * read that is struck is sent again and changes nothing, so the same run goes on to strike the request after it. A write
 * ends the series, and a failed operation is then run again without faults. Returns how many faults struck.
 */
export async function runFaultMatrix({ sandbox, engine, expireCalls }: World, simulator: string, row: Row) {
  const { endpoint } = sandbox[simulator];
  const name = subjectName(row);
  const base = prerequisites([row]);
  succeeded(await engine.up(base));
  const baseline = row.held(sandbox);
  // A setting bears no mark of the stack that set it.
  const hasOwner = declarationOf(row.type).kind !== "setting" && !row.holdsNothing;
  let cases = 0;
  /** For each operation and kind of fault, the request to strike next. */
  const next = new Map<string, number>();
  const broken: Error[] = [];
  endpoint.calls.push = (call) => {
    try {
      // Between two reads, nothing changes.
      if (call.write || endpoint.calls.at(-1)?.write) row.invariant?.(sandbox);
    } catch (error) {
      broken.push(error);
    }
    return Array.prototype.push.call(endpoint.calls, call);
  };

  async function strike(operation: string, kind, attempt: () => Promise<Result>) {
    const first = next.get(`${operation} ${kind}`) ?? 0;
    const actions: string[] = [];
    let waiting = false;
    const arm = (skip: number) => {
      waiting = true;
      const onStrike = () => {
        const { action, write } = endpoint.calls.at(-1);
        waiting = false;
        if (kind === "stall") expireCalls();
        if (actions.push(action) < MOST_STRIKES && !write) arm(1);
      };
      endpoint.inject({ kind, skip, onStrike });
    };
    if (first !== Infinity) arm(first);
    const { error } = await attempt();
    endpoint.clearFaults();
    // It is over once an operation has ended well without coming to the next fault.
    next.set(`${operation} ${kind}`, actions.length === 0 || (waiting && !error) ? Infinity : first + actions.length);
    cases += actions.length;
    const where = `${row.type} ${operation}, ${kind} from request ${first + 1} on (${actions.join(", ")})`;
    return { struck: actions.length > 0, error, where };
  }

  async function underFault(operation: string, kind, attempt: (opts?) => Promise<Result>) {
    const before = (await engine.entries()).filter((entry) => entry.name === name);
    const { struck, error, where } = await strike(operation, kind, attempt);
    if (!struck) assert.equal(error, undefined, where);

    assert.deepEqual(broken, [], where);
    const entries = await engine.entries();
    assert.deepEqual(strays(row, sandbox, baseline, entries), [], `${where}: an object is not in state. ${error}`);
    const alive = row.held(sandbox).filter(({ id }) => !baseline.some((old) => old.id === id));
    assert.ok(alive.length <= (operation === "replace" ? 2 : 1), `${where}: there is a duplicate`);
    if (operation === "refresh")
      assert.deepEqual(entries.filter((entry) => entry.name === name).map(currentId), before.map(currentId), where);
    assert.doesNotMatch(error ?? "", /not expected/, where);
    if (error !== undefined) {
      const opts = row.settleDoubt?.(sandbox, operation);
      if (opts?.import) await engine.forget([name]);
      assert.equal((await attempt(opts)).error, undefined, `${where}: the rerun failed after: ${error}`);
    }
    assert.deepEqual(heldTwice(await engine.entries()), [], `${where}: two resources hold one object`);
    return where;
  }

  async function adoptUnder(kind, stage) {
    const maker = engine.state.find((entry) => entry.name === name);
    await engine.forget([name]);
    const adoption = [...base, subject(row, stage, { opts: { import: currentId(maker) } })];
    // Until it is adopted, the object is someone else's.
    baseline.push({ id: currentId(maker) });
    await underFault("adopt", kind, () => engine.up(adoption));
    baseline.pop();
    assert.equal(engine.output(name, "id"), currentId(maker));
    await engine.forget([name]);
    engine.state.push(maker);
  }

  /** Another stack, which computes the same names, makes the same resource. It gets its own object, or none. */
  async function twinUnder(kind) {
    const ours = await engine.entries();
    const before = JSON.stringify(row.held(sandbox));
    const twin = new StandInEngine(engine.env, structuredClone(ours.filter((entry) => entry.name !== name)));
    const program = [...base, subject(row, "create")];
    const { where } = await strike("twin", kind, () => twin.up(program));
    const held = async () => [...ours, ...(await twin.entries()).filter((entry) => entry.name === name)];
    assert.deepEqual(heldTwice(await held()), [], `${where}: two stacks hold one object`);
    succeeded(await twin.up(base));
    assert.equal(JSON.stringify(row.held(sandbox)), before, `${where}: the first stack's object was touched`);
  }

  const stages = STAGES.filter((stage) => row[stage]);
  const operations = [...stages, ...(hasOwner ? ["twin"] : []), "refresh", "adopt", "delete"];
  for (const kind of faultKinds) {
    // The stages and the delete lead to the next pass, but the others can stop once each of their requests has failed.
    const unspent = (operation: string) => next.get(`${operation} ${kind}`) !== Infinity;
    while (operations.some(unspent)) {
      for (const stage of stages) {
        const program = [...base, subject(row, stage)];
        const where = await underFault(stage, kind, (opts) => engine.up([...base, subject(row, stage, { opts })]));
        assertHolds(row, stage, sandbox, await engine.entries());
        assert.deepEqual(await engine.preview(program), [], `${where}: it has not converged`);
        if (stage === "create" && hasOwner && unspent("twin")) await twinUnder(kind);
      }
      if (unspent("refresh")) await underFault("refresh", kind, () => engine.refresh([name]));
      if (unspent("adopt")) await adoptUnder(kind, stages.at(-1));

      row.reset?.(sandbox);
      const where = await underFault("delete", kind, () => engine.up(base));
      assert.deepEqual(row.held(sandbox), baseline, `${where}: something is left`);
    }
  }
  assert.deepEqual(endpoint.crashes, []);
  return cases;
}

const rulesOut = (row: Row, [key, value]: unknown[]) => row.unworkable?.[key as string]?.includes(value);

/** Neighbours, which tend to hide each other, go to different runs. A value that rules a row out runs alone. */
function dealDialects({ rows, dialectRuns = Infinity }: Table, dialects: unknown[][]) {
  const alone = dialects.filter((choice) => rows.some((row) => rulesOut(row, choice)));
  const runs: unknown[][][] = [];
  dialects
    .filter((choice) => !alone.includes(choice))
    .forEach((choice, index) => (runs[index % dialectRuns] ??= []).push(choice));
  return [...runs, ...alone.map((choice) => [choice])].map((choices) => {
    const chosen = Object.fromEntries(choices);
    assert.equal(Object.keys(chosen).length, choices.length, "dialectRuns is less than a switch's number of values");
    return chosen;
  });
}

/** Declares a table's tests: its rows under every dialect, and under every fault. */
export function testDialectsAndFaults(table: Table) {
  const { simulator, rows, unworkable = {} } = table;
  const dialects = Object.entries<unknown[]>(dialectChoices[simulator]).flatMap(([key, [, ...others]]) =>
    others.filter((value) => !unworkable[key]?.includes(value)).map((value) => [key, value]),
  );
  let world: World;
  let cases = 0;
  afterEach(() => world.close());
  afterAll(
    () => void process.stderr.write(`Fault matrix, ${simulator}: ${cases} cases; ${dialects.length} dialects\n`),
  );

  test.each(dealDialects(table, dialects))("the lifecycle holds under %j", async (chosen) => {
    world = await startWorld({ dialects: { [simulator]: chosen } });
    const workable = rows.filter((row) => !Object.entries(chosen).some((choice) => rulesOut(row, choice)));
    await runLifecycle(world.engine, [{ ...table, rows: workable }], world.sandbox.env, world.sandbox);
  });

  test.each(rows.map((row) => [row.type, row]))("%s survives every fault on every request", async (_type, row: Row) => {
    world = await startWorld({ dialects: { [simulator]: row.faultDialect } });
    const struck = await runFaultMatrix(world, simulator, row);
    expect(struck).toBeGreaterThan(faultKinds.length);
    cases += struck;
  });
}
