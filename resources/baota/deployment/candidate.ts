// Tries a release before any visitor can get it: nginx serves it on a loopback address, to the server alone.
import { randomInt } from "node:crypto";
import { joinPath } from "../files/paths";
import { endOf } from "../shell/output";
import { printing, quote } from "../shell/quote";
import type { Step } from "../shell/steps";
import { splitDomain } from "../sites/sites";
import { BadRelease } from "./bad-release";
import { homeOf, MARKER, runPathOf } from "./layout";
import type { Release } from "./ledger";
import type { HealthCheck, Target } from "./target";
import { candidateVhost, NGINX, vhostPath } from "./vhost";
import { complaintOf, HEALTH_SECONDS, PROOF_SECONDS, requestTarget } from "./web";

export const candidatePath = ({ site }: Target): string => vhostPath(`hostkit-candidate.${site.name}`);

/**
 * Fetches the marker and the page on one connection, since a worker from before the reload would answer for the live
 * release. As in the check after the switch, it follows a redirect only to the same page at another of `origins`.
 */
function fetching({ site }: Target, address: string, folder: string, page: string): string {
  const domains = [...site.aka, ...(site.aka.length > 0 ? [] : [site.name])].map((domain) =>
    splitDomain(domain.replace("*", "www")),
  );
  const origins = domains.flatMap(({ host, port }) => [
    `http://${host}${port === "80" ? "" : `:${port}`}`,
    `https://${host}`,
  ]);
  const places = domains.flatMap(({ host, port }) =>
    [port, 443].map((used) => `--resolve ${quote(`${host}:${used}:${address}`)}`),
  );
  return `fetch() {
  local origin=${quote(origins[0] ?? "")} hop other next
  for hop in 1 2 3 4; do
    : >marker >page
    read -r status next <<<"$(curl -gsk --noproxy '*' -m 20 ${places.join(" ")} -w '%{http_code} %{redirect_url}\\n' \\
      -o marker "$origin/${MARKER}" -o page "$origin"${quote(page)} | tail -n 1)"
    for other in ${origins.map(quote).join(" ")}; do
      if [ "\${next%%\\?*}" = "$other"${quote(page.replace(/\?.*/, ""))} ]; then origin=$other; continue 2; fi
    done
    break
  done
  [ "$(head -c 100 marker | tr -d '\\0')" = ${quote(folder)} ]
}`;
}

/** A step that checks the release's health. Ask for the `verdict` once it has run. */
export class Trial implements Step {
  readonly expectedMs = 300;
  private said = "untried the panel does not allow commands";

  private constructor(
    private readonly target: Target,
    private readonly check: HealthCheck,
    readonly script: string,
  ) {}

  /** `runPath` is what the site serves now. A service's proxy is left out, as it will be gone. */
  static async of(
    target: Target,
    release: Release,
    check: HealthCheck,
    runPath: string,
    withoutProxies: boolean,
  ): Promise<Trial> {
    const { site, files } = target;
    const address = `127.${randomInt(64, 255)}.${randomInt(256)}.${randomInt(1, 255)}`;
    const [root, errorLog] = [joinPath(site.path, runPathOf(release)), `${homeOf(site)}/candidate.log`];
    const vhost = candidateVhost((await files.readText(vhostPath(site.name))) ?? "", {
      address,
      root,
      errorLog,
      withoutProxies,
    });
    if (!vhost) return new Trial(target, check, "echo untried the site has no nginx config that we can read");
    const [conf, userIni] = [quote(candidatePath(target)), quote(joinPath(site.path, runPath, ".user.ini"))];
    // PHP remembers for minutes that a folder has no .user.ini, and would then run the release unconfined.
    const script = `[ -x ${NGINX} ] || { echo untried the web server is not nginx; exit; }
command -v curl >/dev/null || { echo untried the server has no curl; exit; }
if [ -f ${userIni} ]; then cp --remove-destination ${userIni} ${quote(`${root}/.user.ini`)} 2>/dev/null || :; fi
trap ${quote(`rm -f ${conf}`)} EXIT
: >${quote(errorLog)}
${printing(vhost)} >${conf}
{ ${NGINX} -t && ${NGINX} -s reload; } >why 2>&1 || { echo untried nginx did not load a copy of its config; cat why; exit; }
${fetching(target, address, release.folder, requestTarget(check.path))}
SECONDS=0; limit=${PROOF_SECONDS}; verdict="untried nginx did not serve a copy of the site"; pause=0.05
while [ $SECONDS -le $limit ]; do
  if fetch; then
    [[ $verdict == ill* ]] || limit=$((SECONDS + ${HEALTH_SECONDS - 1}))
    if [ "$status" = ${check.status} ] && [[ $(tr -d '\\0' <page; echo .) == *${quote(check.contains ?? "")}*. ]]; then echo well; exit; fi
    verdict="ill $status"; pause=1
  fi
  sleep $pause
done
echo "$verdict"; tail -c 20000 ${quote(errorLog)} | tail -n 3`;
    return new Trial(target, check, script);
  }

  read(output: string): void {
    this.said = output;
  }

  async byCalls(): Promise<void> {
    // Only a command can reach the server's loopback.
  }

  /** Throws if the release failed. */
  verdict(): void {
    const [, word, detail = "", log = ""] = /^(\w*) ?([^\n]*)\n?(.*)$/s.exec(this.said) ?? [];
    const shown = endOf(log, 3);
    if (word === "ill") {
      const complaint = complaintOf(this.check, Number(detail));
      throw new BadRelease(
        `The health check failed before the switch: ${complaint}${shown && `\nnginx logged:\n${shown}`}`,
      );
    }
    if (word === "well") return;
    this.target.run.progress(
      `warning: health is only checked after the switch, so visitors can meet a bad release for ${HEALTH_SECONDS} s: ${detail}${shown && `\n${shown}`}`,
    );
  }
}
