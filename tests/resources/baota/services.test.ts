import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { deployment, DOMAIN, site, sourceMaker, visit } from "../../support/baota";
import { selfSigned } from "../../support/certificates";
import { succeeded } from "../../support/program";
import { stepsOf } from "../../support/steps";
import { worldForEachTest } from "../../support/world";

const world = worldForEachTest();
const source = sourceMaker();
const up = (...steps) => world.engine.up([site("site"), ...steps]);
const state = () => world.sandbox.baota.state;
const own = selfSigned(`DNS:${DOMAIN}`);
const other = selfSigned("DNS:other.example.org");
const certificate = stepsOf("baota:Certificate", { site: DOMAIN, certificate: own.cert, privateKey: own.key });
const cronJob = stepsOf("baota:CronJob", { cron: "@daily", command: "true" });

test.each([
  [certificate("c", { privateKey: other.key }), "privateKey is not the key of this certificate"],
  [certificate("c", { certificate: own.cert + other.cert }), "must be one chain"],
  [certificate("c", { certificate: "./cert.pem" }), "not a file's name"],
  [certificate("c", { certificate: other.cert, privateKey: other.key }), `none of ${DOMAIN}`],
  [cronJob("c", { cron: "0,20 * * * *" }), "one of the forms that the panel offers"],
  [cronJob("c", { cron: "5/10 * * * *" }), "one of the forms that the panel offers"],
  [cronJob("c", { cron: "0 0 1-31/2 * 1" }), "one of the forms that the panel offers"],
  [cronJob("c", { command: "cat /etc/passwd" }), "silently blanks"],
  [stepsOf("baota:Database")("d", { name: "shop", password: "it's-mine" }), "password must be ASCII without"],
  [
    stepsOf("baota:Redirect")("r", { site: DOMAIN, path: "/a; return 200", url: "https://example.org" }),
    "path must be a path",
  ],
])("what the panel would spoil is refused (%#)", async (step, reason) =>
  expect((await up(step)).error).toContain(reason),
);

test("a chain is put in order, from one file that also holds the key", async () => {
  const folder = source({ "ca.pem": other.cert, "ca.key": other.key, "own.key": own.key });
  const request = `req -x509 -key own.key -CA ca.pem -CAkey ca.key -subj /CN=${DOMAIN} -addext subjectAltName=DNS:${DOMAIN} -out leaf.pem`;
  execFileSync("openssl", request.split(" "), { cwd: folder, stdio: "pipe" });
  const leaf = readFileSync(join(folder, "leaf.pem"), "utf8");
  const bundle = `Bag Attributes\n${other.cert}${own.key}${leaf}`.replaceAll("\n", "\\n");
  succeeded(await up(certificate("c", { certificate: bundle, privateKey: bundle })));
  expect(state().certificates[0].csr.trim()).toBe((leaf + other.cert).trim());
  expect(world.engine.output("c", "certificate")).not.toContain("PRIVATE");
});

test("a deployment is proven through a site that forces HTTPS", async () => {
  const app = deployment("app", { source: source({ "index.html": "Shop" }), healthCheck: { contains: "Shop" } });
  succeeded(await up(certificate("c", { forceHttps: true }), app));
  expect((await visit(world.sandbox)).status).toBe(301);
});

test.each(["* * * * *", "15 * * * *", "5 */6 * * *", "0 0 * * *", "0 3 */2 * *", "30 4 * * 0", "0 1 15 * *"])(
  "cron is given %p",
  async (cron) => {
    succeeded(await up(cronJob("job", { cron })));
    expect(state().cronJobs[0].installed.schedule).toBe(cron.replace(/^\* /, "*/1 "));
  },
);

test.each([
  ["0 0/6 * * *", "0 */6 * * *"],
  ["0/5 * * * *", "*/5 * * * *"],
  ["0-59/5 * * * *", "*/5 * * * *"],
  ["30,0 * * * *", "*/30 * * * *"],
  ["0,45 0-23 * jan-dec *", "*/45 * * * *"],
  ["0-59 * * * *", "*/1 * * * *"],
  ["*/60 */24 * * *", "0 0 * * *"],
  ["0 3 1/2 * ?", "0 3 */2 * *"],
  ["0 3 */2 * sun-sat", "0 3 */2 * *"],
  ["0 3 * * */7", "0 3 * * 0"],
  ["0 3 15 * 0-6", "0 3 * * *"],
])("%p runs as %p, and is no change from it", async (cron, schedule) => {
  succeeded(await up(cronJob("job", { cron })));
  expect(state().cronJobs[0].installed.schedule).toBe(schedule);
  succeeded(await world.engine.refresh());
  for (const spelling of [cron, schedule])
    expect(await world.engine.preview([site("site"), cronJob("job", { cron: spelling })])).toEqual([]);
});

test("deleting a whole-site proxy gives the site its PHP back", async () => {
  succeeded(await world.engine.up([site("site", { php: "8.2" })]));
  succeeded(await up(stepsOf("baota:ReverseProxy")("proxy", { site: DOMAIN, url: "http://127.0.0.1:3000" })));
  expect(state().vhosts[0].php).toBe("00");
  succeeded(await up());
  expect(state().vhosts[0].php).toBe("82");
});

test("a database gives a generated password and a URL that works from its own server", async () => {
  succeeded(await up(stepsOf("baota:Database")("db", { name: "shop" })));
  expect(world.engine.output("db", "url")).toBe(`mysql://shop:${state().databases[0].password}@127.0.0.1:3306/shop`);
});
