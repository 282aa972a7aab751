// Replays, in order, what both real panels answered to the actions behind LetsEncrypt and FirewallRule.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Driver } from "./baota/driver";

const recording = JSON.parse(readFileSync(join(__dirname, "..", "fixtures", "baota-https-firewall.json"), "utf8"));

/** These differ from run to run, and are compared by type. */
const GENERATED = "index create_time cert_timeout timestamp id addtime page kid detail st_mtime size siteId".split(" ");
/** What nothing but the web UI and the panel's own ACME client reads. */
const UNSIMULATED = new RegExp(
  "^(url|ca|auth_tag|certificate_url|expires|identifiers|finalize|authorizations|auths|token|validated|subproblems|" +
    "ftpStatus|databaseStatus|gitStatus|ssl|redirect)$",
);

function comparable(value, key = "") {
  if (GENERATED.includes(key)) return value === null ? null : typeof value;
  if (typeof value === "string")
    return value.replace(/-----BEGIN (?:RSA )?([A-Z ]+)-----[^-]+-----END [A-Z ]+-----/g, "<$1>");
  if (typeof value !== "object" || value === null) return value;
  // aaPanel shuffles an order's names.
  if (key === "domains") return value.toSorted();
  // The panel's guess at a cause, before the CA's answer.
  if (key === "msg" && Array.isArray(value)) return [typeof value[0], comparable(value[1])];
  if (Array.isArray(value)) return value.map((item) => comparable(item));
  // A rule's `status` tells whether something listens on its port.
  const members = Object.entries(value).filter(
    ([name]) => !UNSIMULATED.test(name) && !(name === "status" && value.Port),
  );
  return Object.fromEntries(members.map(([name, member]) => [name, comparable(member, name)]));
}

test.each(["bt", "aa"] as const)("the simulator answers as the real %s did", async (panel) => {
  const driver = await Driver.start({ panel });
  const detail = 'Order included an identifier for which issuance is forbidden by policy: "blocked.svc.test"';
  driver.state.acme.problems["blocked.svc.test"] = { type: "rejectedIdentifier", detail };
  const learnt = {};
  const filled = (text: string) => text.replace(/\$\{(\w+)\}/g, (_, name) => learnt[name]);
  try {
    for (const [position, { route, params, reply }] of recording[panel].entries()) {
      const { http, text } = await driver.send(route, JSON.parse(filled(JSON.stringify(params))));
      const answer = http === 200 ? JSON.parse(text) : `HTTP ${http}`;
      expect({ position, route, reply: comparable(answer) }).toEqual({ position, route, reply: comparable(reply) });
      for (const name of ["siteId", "index", "save_path"]) learnt[name] = answer[name] ?? learnt[name];
    }
  } finally {
    await driver.panel.close();
  }
});
