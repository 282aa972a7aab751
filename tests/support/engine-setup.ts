import { engineFolder } from "../../scripts/engine";

/** Gets the engine once, before the workers start. */
export default async function setUp() {
  await engineFolder();
}
