import assert from "node:assert/strict";
import { join } from "node:path";
import type { Sandbox } from "../../../sandbox";
import { filesIn, hostSite, rootOf } from "../../support/baota";
import { ref } from "../../support/program";
import type { Row, Table } from "../../support/row";
import { edgeRows } from "./edge-rows";
import { serverRows, siteRows } from "./service-rows";

const build = (name: string) => join(__dirname, "..", "..", "fixtures", "sites", name);
const builds = { one: filesIn(build("one")), two: filesIn(build("two")) };
const served = (sandbox: Sandbox, name: string) => filesIn(sandbox.baota.realPath(rootOf(sandbox, name)));

const deployment: Row = {
  type: "baota:Deployment",
  needs: [hostSite("shop")],
  create: {
    args: { site: ref("shop", "name"), source: build("one"), shared: ["uploads"], healthCheck: { contains: "Shop" } },
    holds: { files: builds.one },
  },
  update: { args: { source: build("two") }, holds: { files: builds.two } },
  // This is the path by calls. deployment/faults.slow.test.ts strikes the path with commands.
  faultDialect: { commands: false },
  invariant(sandbox) {
    const files = served(sandbox, "shop.example.com");
    const whole = Object.values(builds).some((release) => JSON.stringify(release) === JSON.stringify(files));
    assert.ok(whole || /^(?!<h1>Shop)./.test(files["index.html"] ?? ""), `the site serves ${JSON.stringify(files)}`);
  },
  held: (sandbox) =>
    sandbox.baota.state.sites
      .filter(({ name }) => /\/releases\/[0-9a-f]{12}/.test(rootOf(sandbox, name)))
      .map(({ id, name }) => ({ id: `${id}/deployment`, files: served(sandbox, name) })),
};

const rulesOf = (sandbox: Sandbox, name: string) =>
  filesIn(sandbox.baota.realPath("/www/server/panel/vhost/rewrite"))[`${name}.conf`];
const rules = "location / {\n  try_files $uri $uri/ /index.php?$query_string;\n}\n";

export const baota: Table = {
  simulator: "baota",
  // firewall-dialects.test.ts covers the refusal.
  unworkable: { firewallApi: ["none"] },
  rows: [
    {
      type: "baota:Site",
      create: {
        args: { domain: "Blog.example.org", aliases: ["www.example.org"], remark: "R&D <blog>", php: "static" },
        holds: { serverNames: ["blog.example.org", "www.example.org"], php: "00", status: "1" },
      },
      update: {
        args: {
          aliases: ["*.example.org"],
          php: "8.2",
          remark: "it's new",
          rewriteRules: rules.replaceAll("\n", "\r\n"),
          running: false,
        },
        holds: { serverNames: ["blog.example.org", "*.example.org"], php: "82", status: "0", rules },
      },
      replace: {
        args: { domain: "0.example.org" },
        holds: {
          serverNames: ["0.example.org", "*.example.org"],
          path: "/www/wwwroot/0.example.org",
          php: "82",
          status: "0",
          rules,
        },
      },
      drift: { running: true, php: "static", aliases: [], rewriteRules: "" },
      held: (sandbox) =>
        sandbox.baota.state.sites.map(({ id, name, path, status }) => {
          const { serverNames, php } = sandbox.baota.state.vhosts.find((vhost) => vhost.name === name);
          return { id: String(id), path, status, php, serverNames: [...serverNames], rules: rulesOf(sandbox, name) };
        }),
    },
    deployment,
    ...siteRows,
    ...serverRows,
    ...edgeRows,
  ],
};
