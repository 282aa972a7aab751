import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { startSandbox } from "../sandbox";
import { LocalStack } from "../scripts/local-stack";
import { checkout, QUICK_START } from "./support/real-engine";

const examples = readdirSync(join(checkout, "examples")).filter((name) =>
  existsSync(join(checkout, "examples", name, "Pulumi.yaml")),
);

test.each(examples)("the example %s comes up, stays as it is, and goes away", async (name) => {
  const sandbox = await startSandbox({ asyncMs: 50 });
  sandbox.panelica.requestsPerMinute = Infinity;
  const stack = await LocalStack.create(join(checkout, "examples", name), { ...QUICK_START, ...sandbox.env });
  try {
    expect((await stack.must(["up", "--yes", "--skip-preview"])).output).toMatch(/\+ \d+ created/);
    await stack.must(["preview", "--refresh", "--expect-no-changes"]);
    await stack.must(["destroy", "--yes", "--skip-preview"]);
    expect([...sandbox.lunanode.leftovers(), ...sandbox.panelica.leftovers(), ...sandbox.baota.state.sites]).toEqual(
      [],
    );
  } finally {
    stack.dispose();
    await sandbox.close();
  }
});

test("`setMocks`: the component's unit test passes with no engine and no settings", () => {
  const script = [require.resolve("ts-node/dist/bin"), "examples/component/server.test.ts"];
  expect(execFileSync(process.execPath, script, { cwd: checkout, env: {} }).toString()).toMatch(/pass 3\n.* fail 0/);
});

test("the clients example runs as its first lines say", () => {
  const script = [process.execPath, require.resolve("ts-node/dist/bin"), "examples/clients/index.ts"];
  const printed = execFileSync(process.execPath, ["bin/pulumi-hostkit.js", "sandbox", "--", ...script], {
    cwd: checkout,
  });
  expect(printed.toString()).toBe("Told the players on 1a2b3c4d.\nRebooted 0 VM(s) named map.\n");
});
