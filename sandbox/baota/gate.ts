import { BlockList, isIP, isIPv4 } from "node:net";
import { htmlError, type Reply, type Request } from "../core/simulator";
import type { Outcome, Panel } from "./panel";
import type { Params } from "./params";
import { MIB } from "./state";
import { md5 } from "./text";

const LOCKOUT_FAILURES = 20;
const LOCKOUT_MS = 3_600_000;

/** The panel hides behind nginx's error page, whatever went wrong. */
export function hiddenError(panel: Panel, request: Request): Reply {
  const { hiddenStatus, uiLogins } = panel.state;
  const isBrowser = request.headers["user-agent"]?.includes("Mozilla");
  if (isBrowser && uiLogins.includes(callerAddress(panel, request))) return redirect("/login");
  if (hiddenStatus === 403) return htmlError(403, "Forbidden");
  if (hiddenStatus !== 404) return { status: hiddenStatus };
  const lines = [
    "<html>",
    "<head><title>404 Not Found</title></head>",
    "<body>",
    "<center><h1>404 Not Found</h1></center>",
    "<hr><center>nginx</center>",
    "</body>",
    "</html>",
  ];
  const body = panel.isBt ? `${lines.join("\r\n")}\r\n` : lines.join("\n");
  return { status: 404, headers: { "content-type": "text/html" }, body };
}

/** The reply to a request that may not reach a handler. The checks run in the panel's order. */
export function refusal(panel: Panel, request: Request, params: Params): Reply | undefined {
  const { state } = panel;
  const isTooLong = request.url.href.length > 1024 || request.url.pathname.length > 256;
  if (isTooLong || (panel.isBt && request.body.length > 16 * MIB)) return hiddenError(panel, request);

  const token = params.optional("request_token");
  const time = params.optional("request_time");
  const isSigned = token === md5(time + md5(state.apiKey));
  if (state.basicAuth && !isSigned) return { status: 401 };
  if (state.boundDomain && request.headers.host?.split(":")[0] !== state.boundDomain)
    return htmlError(403, "Forbidden");
  if (state.closed) return redirect("/close");
  const agent = request.headers["user-agent"] ?? "";
  if (agent.includes("bot") || /spider/i.test(agent)) return hiddenError(panel, request);
  if (!state.apiEnabled || token === undefined || time === undefined) return hiddenError(panel, request);
  if (panel.isBt && state.allowList.some((entry) => entry.includes("/") && entry !== "0.0.0.0/0"))
    return redirect("/login");

  const failure = authenticate(panel, callerAddress(panel, request), isSigned);
  if (!failure) return undefined;
  state.failedAuthentications += 1;
  return { status: 200, headers: { "content-type": "text/html; charset=utf-8" }, body: JSON.stringify(failure) };
}

function authenticate(panel: Panel, address: string, isSigned: boolean): Outcome | undefined {
  const { lockouts, allowList } = panel.state;
  const now = panel.world.clock.now();
  const counter = lockouts[address];
  const count = counter && now - counter.lastAt < LOCKOUT_MS ? counter.count : 0;
  if (count >= LOCKOUT_FAILURES) {
    return panel.err("连续20次验证失败,禁止1小时", "20 consecutive verification failures, prohibited for 1 hour");
  }
  const isListed = allowList.some((entry) => allows(entry, address));
  // A success clears the counter, unless it is zero: then it counts as one failure.
  lockouts[address] = { count: isListed && isSigned && count > 0 ? 0 : count + 1, lastAt: now };
  if (!isListed) {
    return panel.err(`IP校验失败,您的访问IP为[${address}]`, `IP validation failed, your access IP is[${address}]`);
  }
  return isSigned ? undefined : panel.err("密钥校验失败", "Secret key verification failed");
}

function allows(entry: string, address: string): boolean {
  if (["*", "all", "0.0.0.0", "0.0.0.0/0", address].includes(entry)) return true;
  const [first = "", second = ""] = entry.split(/[-/]/);
  if (!isIPv4(first) || !second) return false;
  const range = new BlockList();
  if (isIPv4(second)) range.addRange(first, second);
  else range.addSubnet(first, Number(second));
  return range.check(address);
}

/** Baota believes `X-Forwarded-For` from a loopback peer, which is every peer here. */
function callerAddress(panel: Panel, request: Request): string {
  const forwarded = String(request.headers["x-forwarded-for"]).split(",").at(-1)?.trim() ?? "";
  return panel.isBt && isIP(forwarded) ? forwarded : request.remoteAddress;
}

function redirect(location: string): Reply {
  return { status: 302, headers: { location } };
}
