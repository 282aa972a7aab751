import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { main } from "../../../cli/main";

/** Runs `pulumi-hostkit preview` in this process, with only the given environment and a folder for each test. */
export function commandForEachTest() {
  let folder = "";
  beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), "hostkit-preview-"))));
  afterEach(() => rmSync(folder, { recursive: true, force: true }));

  function file(name: string, content: string | Buffer) {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  }

  async function run(args: string[], env: Record<string, string | undefined> = {}) {
    const outcome = { code: 0, stdout: "", stderr: "" };
    const replaced = jest.replaceProperty(process, "env", { PATH: folder, ...env });
    const spies = [
      jest.spyOn(console, "log").mockImplementation((text) => (outcome.stdout += `${text}\n`)),
      jest.spyOn(console, "error").mockImplementation((text) => (outcome.stderr += `${text}\n`)),
    ];
    try {
      await main(["preview", ...args]);
      return { ...outcome, code: Number(process.exitCode) };
    } finally {
      process.exitCode = 0;
      replaced.restore();
      for (const spy of spies) spy.mockRestore();
    }
  }

  const from = (content: string | Buffer, args: string[] = [], env = {}) =>
    run(["--from", file("preview.json", content), ...args], env);
  return { file, run, from, folder: () => folder };
}
