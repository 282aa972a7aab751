import { ref, succeeded } from "../../../support/program";
import { stepsOf, volume } from "../../../support/steps";
import { worldForEachTest } from "../../../support/world";
import { lunanodeState } from "../rows";

const world = worldForEachTest();
const snapshot = stepsOf("lunanode:VolumeSnapshot", { volumeId: ref("data") });
const data = volume("data", { region: "montreal" });

test("a volume is made from a snapshot's id, and all three are destroyed", async () => {
  const copy = volume("copy", { region: ref("monday", "region"), snapshotId: ref("monday") });
  succeeded(await world.engine.up([data, snapshot("monday"), copy]));
  expect(lunanodeState(world.sandbox).volumes.get(world.engine.output("copy", "id"))).toMatchObject({
    region: "montreal",
    snapshotId: world.engine.output("monday", "id"),
  });
  succeeded(await world.engine.destroy());
  expect(world.sandbox.lunanode.leftovers()).toEqual([]);
});

test("a change that would lose the snapshot needs consent", async () => {
  succeeded(await world.engine.up([data, snapshot("monday")]));
  await expect(world.engine.preview([data, snapshot("monday", { name: "other" })])).rejects.toThrow(/allowDataLoss/);
});

test.each(["usual", "reworded"])("a snapshot that holds a volume is named quickly (%s)", async (errorWording) => {
  Object.assign(world.sandbox.lunanode.dialect, { errorWording });
  succeeded(await world.engine.up([data]));
  world.sandbox.lunanode.act("volume/snapshot-create", { volume_id: world.engine.output("data", "id"), label: "kept" });
  const started = Date.now();
  expect((await world.engine.destroy()).error).toMatch(/montreal has: "kept".*\nRemove this volume's VolumeSnapshot/);
  expect(Date.now() - started).toBeLessThan(60_000);
});

test("a snapshot that fails is deleted, and is not in state", async () => {
  const { snapshots } = world.sandbox.lunanode.state;
  snapshots.set = (id, made) => Map.prototype.set.call(snapshots, id, Object.assign(made, { status: "error" }));
  expect((await world.engine.up([data, snapshot("monday")])).error).toMatch(/state error.*\nIt has been deleted/);
  expect(snapshots.size).toBe(0);
  expect((await world.engine.entries()).map(({ name }) => name)).toEqual(["data"]);
});
