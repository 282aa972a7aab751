import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { read } from "../../../cli/preview/reading";
import { describeWithCommands } from "../../../support/baota";
import { backend } from "../../../support/deploying";
import { checkout, sharedStack } from "../../../support/real-engine";

describeWithCommands("a service", () => {
  const stack = sharedStack(
    () => `
    const site = new baota.Site("shop", { domain: "shop.example.com" });
    const env = { SAME: "steady", DB_NAME: "shop" + "s".repeat(phase), MODE: pulumi.secret("swordfish") };
    new baota.Deployment("shop", {
      site: site.name,
      source: ${JSON.stringify(backend)},
      beforeSwitch: ["echo $SAME $MODE"],
      service: { command: pulumi.output("node server.js " + phase), env, graceSeconds: 0 },
    }, { transforms: [({ props, opts }) => ({ props: { ...props, keepReleases: 3 }, opts })] });`,
  );

  test("shows its command and the names that change, and keeps every value encrypted", async () => {
    expect(await stack.must(1, "up --yes --skip-preview")).toContain("| steady [secret]");
    const { project, env } = stack.engine.stack;
    const command = [join(checkout, "bin/pulumi-hostkit.js"), "preview"];
    const comment = await promisify(execFile)(process.execPath, command, { cwd: project, env: { ...env, PHASE: "2" } });
    expect(Object.values(read(comment.stdout).sections).flat().join("\n")).toMatch(
      /service.command \| node server.js 1 \| node server.js 2\n.*service.env.DB_NAME \| secret \| secret/,
    );
    expect(comment.stdout).not.toMatch(/env\.(SAME|MODE)/);

    const shown = await stack.must(2, "preview --diff");
    expect(shown).toMatch(/~ command *: "node server.js 1" => "node server.js 2"[^]*DB_NAME: \[secret\]/);
    expect(shown).toMatch(/this changes service.command, service.env.DB_NAME$/m);
    expect(shown + comment.stdout + (await stack.engine.exported())).not.toMatch(/steady|shops|swordfish/);
  });
});
