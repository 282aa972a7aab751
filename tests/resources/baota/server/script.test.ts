import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { healthInputs, passes } from "../../../../resources/baota/deployment/checks/health";
import { script } from "../../../../resources/baota/server/script";

const cwd = mkdtempSync(join(tmpdir(), "hostkit-script-"));
afterAll(() => rmSync(cwd, { recursive: true }));
const bash = (input: string) => execFileSync("bash", { cwd, input, encoding: "utf8" });
const pieces = fc.constantFrom("a", "é", " ", "\n", "'", '"', "\\", "$(id)", "`id`", "*", "[a]", "#", ".", "$&");
const text = fc.array(pieces, { maxLength: 5 }).map((list) => list.join(""));

test.each([
  ["is left out", { FROM: "/a" }],
  ["is not one of the script's", { FROM: "/a", TO: "/b", MORE: "" }],
])("an input that %s is refused", (_case, inputs) => {
  expect(() => script("rename", inputs)).toThrow("rename.sh takes FROM, TO");
});

test("text reaches a script exactly, and no child process", () => {
  for (const value of [...fc.sample(text, { seed: 1, numRuns: 20 }), `${"it's é.".repeat(1000)}\n\n`]) {
    const keeping = script("service/keep-settings", { SETTINGS: "./id", EXPORTS: value, USER_COMMAND: "x" });
    expect(bash(`${keeping}\nenv`)).not.toContain("EXPORTS");
    expect(readFileSync(join(cwd, "id.env"), "utf8")).toBe(value);
  }
});

test("the server's health check and ours judge a page alike", () => {
  const verdicts = fc
    .sample(fc.tuple(text, text, text, fc.constantFrom(200, 200, 500), fc.boolean()), { seed: 1, numRuns: 60 })
    .map(([before, contains, after, status, holdsIt]) => {
      const [check, body] = [
        { path: "/", status: 200, contains },
        Buffer.from(before + (holdsIt ? contains : "") + after),
      ];
      writeFileSync(join(cwd, "page"), body);
      const onServer = bash(`${script("lib/health", healthInputs(check, "/"))}\nis_healthy ${status} && echo yes; :`);
      expect([contains, String(body), onServer === "yes\n"]).toEqual([
        contains,
        String(body),
        passes(check, { status, body }),
      ]);
      return onServer;
    });
  expect(new Set(verdicts).size).toBe(2);
});
