import type { Panel } from "../panel";
import { removeWhere } from "../state";
import { md5 } from "../text";
import { issue } from "./authority";

const ECHO = md5("renewal");

function schedule(panel: Panel): void {
  const { cronJobs, acme } = panel.state;
  if (panel.isBt && acme.renewalOff) return removeWhere(cronJobs, ({ echo }) => echo === ECHO);
  const known = cronJobs.find(({ echo }) => echo === ECHO);
  if (known) return void (known.status = 1);
  if (!panel.isBt && acme.issued.length === 0) return;
  const name = panel.say("续签Let's Encrypt证书", "Domain SSL Renew Let's Encrypt Certificate");
  const [python, version] = panel.isBt ? ["python3", 2] : ["python", 3];
  const sBody = `/www/server/panel/pyenv/bin/${python} -u /www/server/panel/class/acme_v2.py --renew_v${version}=1`;
  cronJobs.push({
    ...{ id: panel.nextId(cronJobs), name, rname: "", echo: ECHO, addtime: panel.dateTime(), status: 1 },
    ...{ type: "day", where1: "", where_hour: 16, where_minute: 3, sType: "toShell", sBody },
    installed: { schedule: "3 16 * * *", script: sBody, log: "" },
  });
}

/** It adds or enables the daily job on the side, and gives out the account's private key. */
export function accountInfo(panel: Panel): object {
  schedule(panel);
  return { key: issue(["account"], 0, 1).key, kid: "https://acme.invalid/my-account/1", email: null };
}
