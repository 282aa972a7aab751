import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { readBundle } from "../../../../provider/bundle/bundle";
import { planLayer } from "../../../../resources/baota/deployment/release/layers";
import { Packing } from "../../../../resources/baota/deployment/release/packing";
import { sourceMaker } from "../../../support/baota";

const source = sourceMaker();
const bundleOf = (folder) => readBundle(folder, { exclude: [], documentRoot: "" });
const begin = (bundle) => new Packing(bundle, planLayer(bundle.manifest, []).index, 1_800_000_000);
const idle = async () => undefined;

test("an archive has the same bytes however early it was begun, so that its upload can be resumed", async () => {
  const bundle = await bundleOf(source({ "index.html": "one", "a/b.js": "two".repeat(1e6) }));
  const [early, late] = [begin(bundle), begin(bundle)];
  const size = await late.finish("id-1", idle);
  expect(await early.finish("id-1", idle)).toBe(size);
  expect(readFileSync(early.file).equals(readFileSync(late.file))).toBe(true);
  await Promise.all([early.discard(), late.discard()]);
});

test("an archive that is not wanted stops reading, and leaves nothing", async () => {
  const bundle = await bundleOf(source(Object.fromEntries(Array.from({ length: 50 }, (_, at) => [`${at}.js`, "x"]))));
  const read = jest.fn(bundle.read);
  const packing = begin({ ...bundle, read });
  await packing.discard();
  expect(read.mock.calls.length).toBeLessThan(5);
  expect(existsSync(dirname(packing.file))).toBe(false);
});

test("a file that changes is refused when the archive is asked for", async () => {
  const folder = source({ "index.html": "one" });
  const bundle = await bundleOf(folder);
  writeFileSync(join(folder, "index.html"), "two");
  const packing = begin(bundle);
  await expect(packing.finish("id-1", idle)).rejects.toThrow("index.html changed while it was being deployed");
  await packing.discard();
});
