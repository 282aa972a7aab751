import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { exportStack } from "../../../provider/host/stack-export";
import { time } from "../../../provider/http/time";

const folder = mkdtempSync(join(tmpdir(), "hostkit-pulumi-"));
beforeEach(() => {
  jest.replaceProperty(process, "env", { PATH: folder });
  jest.spyOn(time, "sleep").mockResolvedValue();
});
afterEach(() => jest.restoreAllMocks());
afterAll(() => rmSync(folder, { recursive: true }));

function installPulumiThatFails(times: number) {
  writeFileSync(join(folder, "calls"), "0");
  const script = `#!/bin/sh
read -r calls <"$PATH/calls"; echo $((calls + 1)) >"$PATH/calls"
[ "$calls" -ge ${times} ] || { echo "error: failed to load checkpoint: EOF" >&2; exit 255; }
printf "{}"`;
  writeFileSync(join(folder, "pulumi"), script, { mode: 0o755 });
}

test("an export that meets a checkpoint as it is being written is tried again", async () => {
  installPulumiThatFails(2);
  expect(await exportStack("dev", false)).toBe("{}");
});

test("an export that keeps failing gives Pulumi's words", async () => {
  installPulumiThatFails(99);
  await expect(exportStack("dev", false)).rejects.toThrow(/^failed to load checkpoint: EOF$/);
});
