// The application is left as its author made it.
import { randomBytes } from "node:crypto";
import { chmodSync, existsSync, readdirSync, readFileSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { deployment, describeWithCommands, DOMAIN, site, SITE_PATH } from "../../../support/baota";
import { deployingForEachTest, version } from "../../../support/deploying";
import { succeeded } from "../../../support/program";
import { actions } from "../../../support/steps";

const bulk = { "vendor/library.bin": randomBytes(100_000) };

describe.each([
  { panel: "bt", commands: true },
  { panel: "bt", commands: false },
  { panel: "aa", commands: false },
] as const)("%j", (dialect) => {
  const { world, source, program, deploy, page, output, root, baota } = deployingForEachTest({
    dialects: { baota: dialect },
  });
  const releases = () => readdirSync(baota().realPath(`${SITE_PATH}/releases`));

  test("files keep their modes, and a change of mode alone is a release", async () => {
    const given = { "key.pem": 0o640, tool: 0o775, own: 0o700, "plain.sh": 0o664, closed: 0o700 };
    const folder = source(
      version(1, { ...bulk, "key.pem": "k", tool: "t", own: "o", "plain.sh": "#!", "closed/a": "" }),
    );
    for (const [path, mode] of Object.entries(given)) chmodSync(join(folder, path), mode);
    const modes = async () => {
      const tree = await baota().snapshot(root());
      return [...Object.keys(given), "index.html", "vendor"].map((path) => tree[path].mode);
    };
    succeeded(await deploy(folder));
    expect(await modes()).toEqual(["600", "755", "700", "644", "700", "644", "755"]);
    chmodSync(join(folder, "plain.sh"), 0o755);
    chmodSync(join(folder, "key.pem"), 0o644);
    succeeded(await deploy(folder));
    expect(await modes()).toEqual(["644", "755", "700", "755", "700", "644", "755"]);

    // State from before modes were kept.
    for (const values of [world.engine.state[1].inputs, world.engine.state[1].outputs]) delete values.content.modes;
    expect(await world.engine.preview(program(folder))).toEqual([]);
  });

  test("what the application wrote is named before the switch, and comes back once it is shared", async () => {
    const files = (number) => version(number, { "data/seed.json": "old", "media/.gitkeep": "" });
    succeeded(await deploy(files(1)));
    for (const path of ["media/2026/a.jpg", "data/seed.json", "lib/__pycache__/a.pyc"]) {
      baota().writeFile(`${root()}/${path}`, "new", { owner: "www" });
      utimesSync(baota().realPath(`${root()}/${path}`), 1, 1);
    }
    expect(succeeded(await deploy(files(2), { keepReleases: 2 })).output).toMatch(
      /no other release has them: data\/seed.json, media\/2026\/a.jpg\. .* add "data\/seed.json", "media" to shared/,
    );
    expect(succeeded(await deploy(files(3), { keepReleases: 2, shared: ["media"] })).output).not.toContain("warning");
    expect([await page("/media/2026/a.jpg"), releases().length]).toEqual(["new", 2]);
  });

  test("a release with files that nobody was told of outlasts the run that names them", async () => {
    succeeded(await deploy(version(1)));
    const first = root();
    succeeded(await deploy(version(2), { keepReleases: 2 }));
    baota().writeFile(`${first}/late.txt`, "late");
    expect(succeeded(await deploy(version(3), { keepReleases: 2 })).output).toContain(
      `late.txt. They stay in ${first}`,
    );
    expect(existsSync(baota().realPath(`${first}/late.txt`))).toBe(true);

    const last = root();
    baota().writeFile(`${last}/upload.txt`, "mine");
    expect(succeeded(await world.engine.up([site("site")])).output).toContain(`upload.txt. They stay in ${last}`);
    expect(releases().sort()).toEqual([last.split("/").at(-1), "none"]);
  });

  test("pruning frees the disk, and leaves the owner's recycle bin as it is", async () => {
    const theirs = `/www/wwwroot/${DOMAIN}/old`.replaceAll("/", "_bt_") + "_t_1.5";
    baota().writeFile(`/www/.Recycle_bin/${theirs}`, "theirs");
    for (const number of [1, 2, 3]) succeeded(await deploy(version(number, bulk), { keepReleases: 2 }));
    expect([readdirSync(baota().realPath("/www/.Recycle_bin")), baota().state.recycleBin]).toEqual([[theirs], true]);
    expect(releases().sort()).toEqual([...output("releases")].sort());
  });
});

describeWithCommands("with commands", () => {
  const { world, source, deploy, page, root, baota } = deployingForEachTest();

  test("a pipe means what it does in a terminal, but cannot hide a failure", async () => {
    const beforeSwitch = [
      "yes | head -n 1 >one",
      "yes | read answer && echo $(cat one)es >two",
      "seq 1000000 | grep -q 5; grep absent one | wc -l >>two # a comment",
    ];
    succeeded(await deploy(version(1), { beforeSwitch }));
    expect(await page("/two")).toBe("yes\n0\n");
    for (const [command, code] of [
      ["(exit 7) | tee log", 7],
      ["yes | (exit 5)", 5],
      ["false && true", 1],
    ])
      expect((await deploy(version(2), { beforeSwitch: [command] })).error).toMatch(`exit code ${code}`);
  });

  test("files that commands made are not named, and one written among them is", async () => {
    const args = { beforeSwitch: ["mkdir -p var/uploads; touch -d @1 var/made; echo more >>index.html"] };
    succeeded(await deploy(version(1), args));
    baota().writeFile(`${root()}/var/uploads/a.jpg`, "mine");
    utimesSync(baota().realPath(`${root()}/var/uploads/a.jpg`), new Date(), Date.now() / 1000 + 2);
    expect(succeeded(await deploy(version(2), args)).output).toMatch(
      /has them: var\/uploads\/a.jpg\. .* add "var\/uploads" to shared/,
    );
  });

  test("a release unpacks only what changed, and shares no file with another", async () => {
    const args = { shared: ["log"], beforeSwitch: ["echo patched >>app.js"] };
    const files = (number) => version(number, { ...bulk, "app.js": "app ", "log/.gitkeep": "", "empty/": "" });
    succeeded(await deploy(files(1), args));
    const first = root();
    baota().endpoint.calls.length = 0;
    succeeded(await deploy(files(2), args));
    expect(actions(baota()).filter((action) => action === "UnZip")).toHaveLength(1);
    baota().writeFile(`${first}/vendor/library.bin`, "edited");
    expect(readFileSync(baota().realPath(`${root()}/vendor/library.bin`))).toEqual(bulk["vendor/library.bin"]);
    expect(await page("/app.js")).toBe("app patched\n");
  });

  // It keeps one connection open, so its rows stay in the log. Each request adds one.
  const notebook = source({
    "app.py": `import http.server, os, sqlite3
os.makedirs("data", exist_ok=True)
db = sqlite3.connect("data/app.sqlite", isolation_level=None)
db.execute("pragma journal_mode=wal")
db.execute("create table if not exists notes (text)")
class Page(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        if self.path == "/add": db.execute("insert into notes values (1)")
        self.send_response(200); self.end_headers()
        self.wfile.write(b"%d" % db.execute("select count(*) from notes").fetchone())
http.server.HTTPServer(("127.0.0.1", int(os.environ["PORT"])), Page).serve_forever()`,
  });

  test.each(["data/app.sqlite", "data"])("sharing %s of a running application loses no row", async (path) => {
    const service = { command: "python3 app.py", graceSeconds: 5 };
    succeeded(await deploy(notebook, { service }));
    let [added, isBusy] = [0, true];
    const adding = (async () => {
      for (; isBusy || added < 5; added++) await page("/add").then(() => new Promise((go) => setTimeout(go, 20)));
    })();
    // The first try fails after the database has moved.
    expect((await deploy(notebook, { service, shared: [path], beforeSwitch: ["false"] })).error).toBeDefined();
    const { output } = succeeded(await deploy(notebook, { service, shared: [path] }).finally(() => (isBusy = false)));
    await adding;
    expect([await page("/"), output]).toEqual([String(added), expect.not.stringContaining("warning")]);
    expect(succeeded(await world.engine.destroy()).output).not.toContain("warning");
  });

  test("without commands, a database that has a log is refused", async () => {
    succeeded(await deploy(version(1)));
    for (const name of ["app.db", "app.db-wal"]) baota().writeFile(`${root()}/${name}`, "rows");
    baota().state.droppedCommands = Infinity;
    expect((await deploy(version(2), { shared: ["app.db"] })).error).toMatch(/cannot be shared whole[^]*with its -wal/);
    expect(await page()).toBe("Shop 1");
  });

  // This npm passes the signal on and leaves, as Yarn 1 does.
  const signalled = source({
    npm: `const child = require("child_process").spawn("node", ["app.js"]);
process.on("SIGTERM", () => { child.kill(); process.exit(1); });`,
    "app.js": `process.on("SIGTERM", () => {
  require("fs").appendFileSync("log/signals", process.env.NAME + " ");
  setTimeout(() => process.exit(require("fs").appendFileSync("log/signals", "done ")), 400);
});
require("http").createServer((request, response) => {
  const isExpected = request.headers.host === "www.${DOMAIN}" && request.headers["x-forwarded-for"];
  response.writeHead(isExpected ? 200 : 301, { location: "http://www.${DOMAIN}/" }).end();
}).listen(process.env.PORT, "127.0.0.1");`,
  });

  test("a service gets one SIGTERM however it was started, and is checked where its redirects lead", async () => {
    const theSite = site("site", { aliases: [`www.${DOMAIN}`] });
    const commands = { npm: "node npm start", chain: "cd . && sh -c 'node app.js; true'", plain: "exec node app.js" };
    for (const [NAME, command] of Object.entries(commands)) {
      const args = { source: signalled, shared: ["log"], healthCheck: {}, service: { command, env: { NAME } } };
      succeeded(await world.engine.up([theSite, deployment("app", args)]));
    }
    succeeded(await world.engine.up([theSite]));
    expect(readFileSync(baota().realPath(`${SITE_PATH}/shared/log/signals`), "utf8")).toBe(
      "npm done chain done plain done ",
    );
  });
});
