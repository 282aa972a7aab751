import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { describeWithCommands, DOMAIN, filesIn, SITE_PATH, sourceMaker } from "../support/baota";
import { checkout, sharedStack } from "../support/real-engine";

const source = sourceMaker();
const app = source({ "index.html": "Shop", "uploads/first.txt": "first" });

describeWithCommands("backup and restore", () => {
  const stack = sharedStack(
    () => `
    const site = new baota.Site("shop", { domain: "${DOMAIN}" });
    new baota.Database("shop", { name: "shop" });
    new baota.Deployment("shop", { site: site.name, source: ${JSON.stringify(app)}, shared: ["uploads/"] });`,
  );

  async function hostkit(...args: string[]) {
    const { env, project, name } = stack.engine.stack;
    const command = [join(checkout, "bin/pulumi-hostkit.js"), ...args, "-s", name, "-C", project];
    const child = spawn(process.execPath, command, { env, stdio: ["ignore", "ignore", "pipe"] });
    const [said, [code]] = await Promise.all([child.stderr.toArray(), once(child, "close")]);
    return { code, said: said.join("") };
  }

  test("shared data goes to a private file and back, a restore asks, and it can be undone", async () => {
    await stack.must(0, "up --yes --skip-preview");
    const { baota } = stack.sandbox;
    const uploads = () => Object.keys(filesIn(baota.realPath(`${SITE_PATH}/shared/uploads`)));
    const file = join(source(), "shop.tar.gz");
    expect(await hostkit("backup", "shop", "--out", file)).toMatchObject({ code: 0 });
    expect(statSync(file).mode & 0o777).toBe(0o600);
    baota.writeFile(`${SITE_PATH}/shared/uploads/later.txt`, "later", { owner: "www" });

    expect(await hostkit("restore", "shop", file)).toMatchObject({ code: 1, said: expect.stringContaining("--yes") });
    const { said } = await hostkit("restore", "shop", file, "--yes");
    expect([said, uploads()]).toEqual([expect.stringContaining("Restored"), ["first.txt"]]);
    await hostkit(...(/restore \S+ --before \S+/.exec(said)?.[0].split(" ") ?? []), "--yes");
    expect(uploads()).toEqual(["first.txt", "later.txt"]);
    expect(readdirSync(baota.realPath(`/www/backup/hostkit/${DOMAIN}/shared-data`)).join()).not.toContain("work-");
  });
});
