// What a health check asks, and how its failure is told. On the server, `lib/health.sh` judges the page.
import type { HttpReply } from "../../../../provider/http/wire";
import { type SitePlace, splitDomain } from "../../sites/sites";

export interface HealthCheck {
  path: string;
  status: number;
  contains?: string | undefined;
}

/** A path and query as people write them, percent-encoded. */
export function requestTarget(path: string): string {
  const { pathname, search } = new URL(`http://site${path}`);
  return pathname + search;
}

export function passes(check: HealthCheck, { status, body }: Pick<HttpReply, "status" | "body">): boolean {
  return status === check.status && body.includes(check.contains ?? "");
}

/** The inputs of `lib/health.sh`. Without a check, any answer at `otherPath` is healthy. */
export function healthInputs(
  check: HealthCheck | undefined,
  otherPath: string,
  origins: string[],
): Record<string, string | number | string[]> {
  const { path = otherPath, status = "", contains = "" } = check ?? {};
  return { HEALTH_PATH: requestTarget(path), HEALTH_STATUS: status, HEALTH_TEXT: contains, ORIGINS: origins };
}

export function domainsOf({ aka, name }: SitePlace): { host: string; port: string }[] {
  return (aka.length > 0 ? aka : [name]).map((domain) => splitDomain(domain.replace("*", "www")));
}

/** Where the site's redirects may lead. A check begins at the first. */
export function originsOf(site: SitePlace): string[] {
  return domainsOf(site).flatMap(({ host, port }) => [
    `http://${host}${port === "80" ? "" : `:${port}`}`,
    `https://${host}`,
  ]);
}

/** A script that checks health prints one word and a detail on its first line, and then a log. */
export function readVerdict(output: string): { verdict: string; detail: string; log: string } {
  const [, verdict = "", detail = "", log = ""] = /^(\w*) ?([^\n]*)\n?(.*)$/s.exec(output) ?? [];
  return { verdict, detail, log };
}

/** What is wrong with a page that failed the check with this status. */
export function complaintOf({ path, status, contains }: HealthCheck, found: number): string {
  if (found === 0) return `${path} gives no answer.`;
  return found === status
    ? `${path} does not contain ${JSON.stringify(contains)}.`
    : `${path} gives HTTP ${found}, not ${status}.`;
}
