import { certificateBlocks } from "../../../resources/baota/sites/chain";
import { DOMAIN, site } from "../../support/baota";
import { caBundles } from "../../support/bundles";
import { succeeded } from "../../support/program";
import { stepsOf } from "../../support/steps";
import { worldForEachTest } from "../../support/world";

const { bundles, key, stranger } = caBundles(DOMAIN);
const program = (parts: string[]) => [
  site("site"),
  stepsOf("baota:Certificate")("c", { site: DOMAIN, certificate: parts.join("# a note\n"), privateKey: key }),
];

describe.each(["bt", "aa"] as const)("on %s", (panel) => {
  const world = worldForEachTest({ dialects: { baota: { panel } } });
  const installed = () => certificateBlocks(world.sandbox.baota.state.certificates[0].csr);

  test.each(Object.entries(bundles))("a bundle with %s is installed whole", async (_, parts) => {
    succeeded(await world.engine.up(program([...parts, parts[1]].toReversed())));
    expect([installed()[0], installed().sort()]).toEqual([parts[0], parts.toSorted()]);
    succeeded(await world.engine.refresh());
    expect(await world.engine.preview(program(parts))).toEqual([]);
  });

  test("a chain is completed although a reply is lost", async () => {
    world.sandbox.baota.endpoint.inject({ kind: "html404", action: "SaveFileBody", acts: true });
    succeeded(await world.engine.up(program(bundles["two paths"])));
    expect(installed()).toHaveLength(6);
    expect(world.sandbox.baota.endpoint.calls.some(({ action }) => action === "ServiceAdmin")).toBe(panel === "aa");
  });
});

describe("arguments", () => {
  const world = worldForEachTest();

  test("the order that 0.1.0 stored is no change", async () => {
    const parts = bundles["a cross-signed root"];
    succeeded(await world.engine.up(program(parts)));
    const { inputs, outputs } = world.engine.state.at(-1);
    expect(outputs.certificate).not.toBe(parts.join(""));
    inputs.certificate = outputs.certificate = parts.join("");
    expect(await world.engine.preview(program(parts))).toEqual([]);
  });

  test.each([
    [[...bundles["two paths"], stranger], "holds the certificates of 2 sites"],
    [bundles["a spare intermediate"].slice(1), "holds only those of CAs"],
  ])("what is not one site's bundle is refused (%#)", (parts, reason) =>
    expect(world.engine.preview(program(parts))).rejects.toThrow(reason),
  );
});
