// Asks the site itself. The panel reads back a new root even when nginx has failed to load it.
import { randomBytes } from "node:crypto";
import { HostkitError, isKind, messageOf } from "../../../../provider/errors";
import { backoffMs, time } from "../../../../provider/http/time";
import { type HttpReply, Wire } from "../../../../provider/http/wire";
import { splitDomain } from "../../sites/sites";
import { BadRelease } from "../errors";
import { MARKER } from "../layout";
import type { Target } from "../target";
import { complaintOf, domainsOf, type HealthCheck, passes, requestTarget } from "./health";

const PAGE_TIMEOUT_MS = 20_000;
export const PROOF_SECONDS = 15;
export const HEALTH_SECONDS = 5;
const WEB_URL_ADVICE = "If the sites answer elsewhere than on the panel's host, set baota:webUrl.";

type Headers = Record<string, string>;

/** A reply, and where it came from after any redirect. */
interface Page extends HttpReply {
  origin: URL;
  host: string;
}

/** On a new connection each time, since an open one stays with the nginx worker that has the old root. */
async function get(origin: URL, host: string, target: string, headers: Headers = {}): Promise<HttpReply> {
  // Origin certificates are often private or self-signed. Nothing secret is sent, and the reply is only compared.
  const wire = new Wire(origin, { insecure: true, serverName: host });
  return wire
    .exchange({ method: "GET", target, headers: { ...headers, host } }, PAGE_TIMEOUT_MS)
    .finally(() => wire.close());
}

/** Follows a redirect only to the same page under HTTPS or another of the site's domains, and stays on the same server. */
async function fetchPage({ api, site }: Target, path: string): Promise<Page> {
  const domains = domainsOf(site);
  const first = domains[0] ?? splitDomain(site.name);
  let [origin, host] = [api.webUrl ?? new URL(`http://${api.host}:${first.port}`), first.host];
  const page = new URL(`http://site${path}`);
  for (let hops = 0; ; hops++) {
    const reply = await get(origin, host, requestTarget(path));
    const location = String(reply.headers.location);
    const next = reply.status >= 300 && reply.status < 400 && URL.canParse(location) ? new URL(location) : undefined;
    const ours = next?.pathname === page.pathname && domains.some((domain) => domain.host === next.hostname);
    if (!next || !ours || hops === 3) return { ...reply, origin, host };
    if (next.protocol === "https:" && origin.protocol === "http:")
      origin = new URL(`https://${origin.hostname}:${next.port}`);
    host = next.hostname;
  }
}

/** Fetches a page until `complaint` finds nothing wrong. Returns the last complaint if the time runs out. */
async function pollUntil(
  target: Target,
  path: string,
  seconds: number,
  complaint: (reply: HttpReply) => string | undefined,
): Promise<string | undefined> {
  const deadline = time.now() + seconds * 1000;
  for (let attempt = 0; ; attempt++) {
    const problem = await fetchPage(target, path).then(complaint, (error: unknown) => {
      if (error instanceof HostkitError) return messageOf(error).split("\n", 1).join();
      throw error;
    });
    if (problem === undefined || time.now() >= deadline) return problem;
    await time.sleep(backoffMs(attempt, 100, 1000));
  }
}

const markerUrl = (): string => `/${MARKER}?${randomBytes(6).toString("hex")}`;
const namesRelease = (reply: HttpReply, folder: string): boolean =>
  reply.status === 200 && reply.body.toString().trim() === folder;

/** Gives a way to fetch from wherever the site's redirects lead. Its targets must be percent-encoded. */
export async function openSite(target: Target): Promise<(path: string, headers: Headers) => Promise<HttpReply>> {
  const { origin, host } = await fetchPage(target, markerUrl());
  return (path, headers) => get(origin, host, path, headers);
}

/** Where nginx's own redirects send a visitor, which is all that an application behind it ever sees. */
export async function visitorsOrigin(target: Target): Promise<string> {
  const { origin, host } = await fetchPage(target, markerUrl());
  return `${origin.protocol}//${host}`;
}

/** A deployment that could never be proven is better not begun. */
export async function requireReachable(target: Target): Promise<void> {
  const problem = await pollUntil(target, markerUrl(), HEALTH_SECONDS, () => undefined);
  if (problem)
    throw new HostkitError(
      "unreachable",
      `${target.site.name} cannot be checked, so nothing was changed: ${problem}\n${WEB_URL_ADVICE}`,
    );
}

export function servingProblem(target: Target, folder: string, seconds = 0): Promise<string | undefined> {
  return pollUntil(target, markerUrl(), seconds, (reply) =>
    namesRelease(reply, folder) ? undefined : `/${MARKER} gives HTTP ${reply.status} without the release's name.`,
  );
}

export async function proveServed(target: Target, folder: string): Promise<void> {
  const problem = await servingProblem(target, folder, PROOF_SECONDS);
  if (!problem) return;
  const cause = await target.api.send("system/ServiceAdmin", { name: "nginx", type: "reload" }).then(
    () => `Check that no rewrite rule, proxy or password hides that file. ${WEB_URL_ADVICE}`,
    (error: unknown) => (isKind(error, "refused") ? `nginx cannot reload: ${error.details.words}` : messageOf(error)),
  );
  throw new HostkitError("refused", `The site does not serve the release: ${problem}\n${cause}`);
}

/** Whether the site has been seen to serve something other than this folder. */
export async function hasLeft(target: Target, folder: string): Promise<boolean> {
  return !(await pollUntil(target, markerUrl(), PROOF_SECONDS, (reply) =>
    namesRelease(reply, folder) ? "still served" : undefined,
  ));
}

/** Where there is only a path and no check, any answer will do that is not a server's error. */
export function healthProblemOf(target: Target, check: HealthCheck | string, seconds = 0): Promise<string | undefined> {
  if (typeof check === "string")
    return pollUntil(target, check, seconds, ({ status }) =>
      status < 500 ? undefined : `${check} gives HTTP ${status}.`,
    );
  return pollUntil(target, check.path, seconds, (reply) =>
    passes(check, reply) ? undefined : complaintOf(check, reply.status),
  );
}

export async function checkHealth(target: Target, check: HealthCheck | undefined): Promise<void> {
  const problem = check && (await healthProblemOf(target, check, HEALTH_SECONDS));
  if (problem) throw new BadRelease(`The health check failed: ${problem}`);
}
