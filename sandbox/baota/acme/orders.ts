import { randomUUID, X509Certificate } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { vhostPath, wellKnownPath } from "../nginx/paths";
import type { Actions, Panel } from "../panel";
import type { Params } from "../params";
import type { Site } from "../rows";
import { removeWhere } from "../state";
import { md5 } from "../text";
import { issue, type Issued } from "./authority";
import { accountInfo } from "./renewal";
import type { AcmeOrder } from "./state";

const DUPLICATES_ALLOWED = 5;
const setOf = (names: string[]): string => names.toSorted().join();

/** The orders that wait for the CA, each with what ends it once its time has come. */
const waiting = new WeakMap<AcmeOrder, () => unknown>();

function problem({ type, detail }: { type: string; detail: string }): object {
  return { type: `urn:ietf:params:acme:error:${type}`, detail, status: type === "rejectedIdentifier" ? 400 : 403 };
}

/** aaPanel gives this cause whatever the real one is. */
function failure(panel: Panel, detail: string, answer: object, index: string | null): object {
  const guess = "The account has more than 5 failed orders within 1 hour, please wait 1 hour and try again! ";
  return { status: false, msg: [panel.say(`${detail} `, guess), answer], index };
}

/** Without the include, nothing may stand between the CA and the site's files. The panel then adds it. */
function refusalOfSite(panel: Panel, { name }: Site): object | undefined {
  const vhost = panel.vhost(name);
  if (panel.isBt || !vhost || vhost.includesAnswers) return undefined;
  const config = panel.disk.at(vhostPath(name)).text();
  const line = config.indexOf(`include ${wellKnownPath(name)};`);
  const byHand = line >= 0 && line < config.indexOf("#error_page 404/404.html;");
  const isOn = (row: { sitename: string; type: number }): boolean => row.sitename === name && row.type === 1;
  const refusal = (msg: string): object => ({ status: false, msg });
  if (byHand && !panel.disk.at(wellKnownPath(name)).exists()) return refusal("nginx: open() failed");
  if (!byHand && panel.state.redirects.some(isOn)) return refusal("SITE_SSL_ERR_301");
  if (!byHand && panel.state.proxies.some(isOn))
    return refusal("Sites with reverse proxy enabled cannot apply for SSL!");
  if (!byHand && vhost.forceHttpsBlocks > 0)
    return refusal(
      'After configuring mandatory HTTPS the "file verification" method cannot be used to apply for certificates!',
    );
  vhost.includesAnswers = true;
  return undefined;
}

function refusalOfOrder(panel: Panel, names: string[]): object | undefined {
  const { problems, issued } = panel.state.acme;
  const tooMany = issued.filter((earlier) => setOf(earlier) === setOf(names)).length >= DUPLICATES_ALLOWED;
  const refusal = tooMany
    ? { type: "rateLimited", detail: "too many certificates (5) already issued for this exact set of identifiers" }
    : names.map((name) => problems[name]).find((met) => met?.type === "rejectedIdentifier");
  return refusal && failure(panel, refusal.detail, problem(refusal), null);
}

/** The panel's answer stands ahead of the site's proxies and redirects, so any name of the site passes. */
function failedValidation(panel: Panel, site: Site, { domains, index }: AcmeOrder): object | undefined {
  for (const name of domains) {
    const url = `http://${name}:80/.well-known/acme-challenge/${index}`;
    const elsewhere = { type: "unauthorized", detail: `Non-200 status code from HTTP: ${url} returned 404` };
    const served = panel.vhost(site.name)?.serverNames.includes(name);
    const met = panel.state.acme.problems[name] ?? (served ? undefined : elsewhere);
    if (!met) continue;
    const challenges = [{ type: "http-01", status: "invalid", error: problem(met) }];
    return failure(
      panel,
      met.detail,
      { status: "invalid", identifier: { type: "dns", value: name }, challenges },
      index,
    );
  }
  return undefined;
}

/** Saving a certificate overwrites each older one of Let's Encrypt for the same names. That is how a renewal lands. */
function supersede(panel: Panel, names: string[], { cert, root, key, end }: Issued): void {
  for (const stored of panel.state.certificates) {
    const { issuer, subjectAltName = "", validTo } = new X509Certificate(stored.csr);
    const sameNames = setOf(subjectAltName.match(/(?<=DNS:)[^,]+/g) ?? []) === setOf(names);
    if (sameNames && issuer.includes("O=Let's Encrypt") && Date.parse(validTo) <= end)
      Object.assign(stored, { csr: cert + root, key });
  }
  panel.nginx.reload();
}

function finish(panel: Panel, order: AcmeOrder): object {
  const { domains } = order;
  const issued = issue(domains, panel.world.clock.now(), panel.state.acme.validDays);
  const { cert, root, key, end } = issued;
  const saved = { cert_timeout: Math.floor(end / 1000), save_path: `vhost/letsencrypt/${domains[0]}` };
  const files = { "privkey.pem": key, "fullchain.pem": cert + root, "cert.csr": cert, "root_cert.csr": root };
  for (const [name, content] of Object.entries(files))
    panel.disk.at(`/www/server/panel/${saved.save_path}/${name}`).writeWithParents(content);
  Object.assign(order, saved, { status: "valid" });
  panel.state.acme.issued.push(domains);
  supersede(panel, domains, issued);
  return { ...panel.ok("申请成功!", "Application successful!"), cert, root, private_key: key, domains, ...saved };
}

/** Answers only when the order has ended. It neither installs the certificate nor schedules its renewal. */
async function apply(panel: Panel, params: Params): Promise<object> {
  const { clock } = panel.world;
  const site = panel.findSite(params.id());
  if (!site)
    return panel.err("网站丢失，无法继续申请证书", "Website lost, unable to continue applying for certificate");
  if (site.status !== "1") {
    const english = "The current website is not enabled, so file verification cannot be used";
    return panel.err("当前网站未开启不能使用文件验证", english);
  }
  const asked = [...new Set(params.list("domains").map(String))];
  if (asked.some((name) => name.includes("*."))) {
    const english = 'Wildcard domain names cannot use the "file verification" method to apply for certificates!';
    return panel.err("泛域名不能使用【文件验证】的方式申请证书!", english);
  }
  const refusal = refusalOfSite(panel, site) ?? refusalOfOrder(panel, asked);
  if (refusal) return refusal;

  const order: AcmeOrder = {
    index: md5(randomUUID()),
    status: "pending",
    // aaPanel keeps no order among them.
    domains: panel.isBt ? asked : asked.reverse(),
    auth_type: params.text("auth_type"),
    auth_to: `${panel.vhost(site.name)?.root.replace(/\/$/, "")}/`,
    create_time: Math.floor(clock.now() / 1000),
    renew_time: 0,
  };
  panel.state.acme.orders.push(order);
  const due = clock.now() + panel.state.acme.delayMs;
  let reply: object | undefined;
  const settle = (): object | undefined =>
    clock.now() < due ? undefined : (reply ??= failedValidation(panel, site, order) ?? finish(panel, order));
  waiting.set(order, settle);
  for (;;) {
    const ended = settle();
    if (ended) return ended;
    await sleep(5);
  }
}

export const acmeActions: Actions = {
  reads: {
    get_orders({ state }) {
      for (const order of state.acme.orders) waiting.get(order)?.();
      return state.acme.orders;
    },
  },
  writes: {
    apply_cert_api: apply,
    get_account_info: accountInfo,
    remove_order(panel, params) {
      const { orders } = panel.state.acme;
      const isMeant = ({ index }: AcmeOrder): boolean => index === params.text("index");
      if (!orders.some(isMeant)) return panel.err("指定订单不存在!", "The specified order does not exist!");
      removeWhere(orders, isMeant);
      return panel.ok("订单删除成功!", "Order deleted successfully!");
    },
  },
};
