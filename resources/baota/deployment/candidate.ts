// Tries a release before any visitor can get it: nginx serves it on a loopback address, to the server alone.
import { randomInt } from "node:crypto";
import { joinPath } from "../files/paths";
import { endOf } from "../shell/output";
import { printing, quote } from "../shell/quote";
import type { Step } from "../shell/steps";
import { splitDomain } from "../sites/sites";
import { BadRelease } from "./bad-release";
import { COMPARED_BYTES, type Exposure } from "./exposure";
import { homeOf, MARKER, runPathOf } from "./layout";
import type { Release } from "./ledger";
import type { HealthCheck, Target } from "./target";
import { candidateVhost, NGINX, vhostPath } from "./vhost";
import { complaintOf, HEALTH_SECONDS, PROOF_SECONDS, requestTarget } from "./web";

export const candidatePath = ({ site }: Target): string => vhostPath(`hostkit-candidate.${site.name}`);

const EXPOSURE_SECONDS = 30;

/**
 * `ask` fetches the marker and a page on one connection, since a worker from before the reload would answer for the live
 * release. As in the check after the switch, `fetch` follows a redirect only to the same page at another of `origins`.
 */
function fetching({ site }: Target, address: string, folder: string): string {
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
  return `ask() {
  : >marker >page
  read -r status next <<<"$(curl -gsk --noproxy '*' -m 20 ${places.join(" ")} -w '%{http_code} %{redirect_url}\\n' \\
    "\${@:2}" -o marker "$origin/${MARKER}" -o page "$origin$1" | tail -n 1)"
  [ "$(head -c 100 marker | tr -d '\\0')" = ${quote(folder)} ]
}
fetch() {
  local hop other isOurs
  origin=${quote(origins[0] ?? "")}
  for hop in 1 2 3 4; do
    ask "$1"; isOurs=$?
    for other in ${origins.map(quote).join(" ")}; do
      if [ "\${next%%\\?*}" = "$other\${1%%\\?*}" ]; then origin=$other; continue 2; fi
    done
    break
  done
  return $isOurs
}`;
}

/** Prints the places in `suspects` of the files whose text comes back, a slash, and those of the ones without an answer. */
function askingForSuspects({ folder }: Exposure): string {
  return `start() { head -c ${COMPARED_BYTES} "$1" | sha1sum; }
encoded() { printf %s "$1" | od -An -v -tx1 | tr -d '\\n' | sed 's/ 2f/\\//g; s/ /%/g'; }
answers() { ask "/$(encoded "$1")" -r 0-${COMPARED_BYTES - 1} && [ "$status" != 000 ]; }
exposed() {
  local at=0 path served= unanswered=
  SECONDS=0
  [ ! -s suspects ] || fetch /${MARKER} || :
  while IFS= read -r -d '' path; do
    if [ $SECONDS -gt ${EXPOSURE_SECONDS} ] || ! { answers "$path" || { sleep 0.2; answers "$path"; }; }; then
      unanswered+=" $at"
    elif [ "$(start page)" = "$(start ${quote(folder)}/"$path")" ]; then
      served+=" $at"
    fi
    at=$((at + 1))
  done <suspects
  echo "$served/$unanswered"
}`;
}

/** A step that checks the release's health and its secret files. It follows its `Exposure`. Ask for the `verdict` afterwards. */
export class Trial implements Step {
  readonly expectedMs = 300;
  private said = "untried the panel does not allow commands";

  private constructor(
    private readonly target: Target,
    private readonly check: HealthCheck | undefined,
    private readonly exposure: Exposure,
    readonly script: string,
  ) {}

  /** `runPath` is what the site serves now. A service's proxy is left out, as it will be gone. */
  static async of(
    target: Target,
    release: Release,
    check: HealthCheck | undefined,
    exposure: Exposure,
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
    if (!vhost) return new Trial(target, check, exposure, "echo untried the site has no nginx config that we can read");
    const [conf, userIni] = [quote(candidatePath(target)), quote(joinPath(site.path, runPath, ".user.ini"))];
    const passes = check
      ? `[ "$status" = ${check.status} ] && [[ $(tr -d '\\0' <page; echo .) == *${quote(check.contains ?? "")}*. ]]`
      : ":";
    // PHP remembers for minutes that a folder has no .user.ini, and would then run the release unconfined.
    const script = `[ -x ${NGINX} ] || { echo untried the web server is not nginx; exit; }
command -v curl >/dev/null || { echo untried the server has no curl; exit; }
if [ -f ${userIni} ]; then cp --remove-destination ${userIni} ${quote(`${root}/.user.ini`)} 2>/dev/null || :; fi
trap ${quote(`rm -f ${conf}`)} EXIT
: >${quote(errorLog)}
${printing(vhost)} >${conf}
{ ${NGINX} -t && ${NGINX} -s reload; } >why 2>&1 || { echo untried nginx did not load a copy of its config; cat why; exit; }
${fetching(target, address, release.folder)}
${askingForSuspects(exposure)}
SECONDS=0; limit=${PROOF_SECONDS}; verdict="untried nginx did not serve a copy of the site"; pause=0.05
while [ $SECONDS -le $limit ]; do
  if fetch ${quote(requestTarget(check?.path ?? `/${MARKER}`))}; then
    [[ $verdict == ill* ]] || limit=$((SECONDS + ${HEALTH_SECONDS - 1}))
    if ${passes}; then echo "well $(exposed)"; exit; fi
    verdict="ill $status"; pause=1
  fi
  sleep $pause
done
echo "$verdict"; tail -c 20000 ${quote(errorLog)} | tail -n 3`;
    return new Trial(target, check, exposure, script);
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
    if (word === "well") {
      const [fetchable = [], unanswered] = detail.split("/").map((places) => places.match(/\d+/g)?.map(Number));
      return this.exposure.tell(fetchable, unanswered);
    }
    if (!this.check) return;
    if (word === "ill") {
      const complaint = complaintOf(this.check, Number(detail));
      throw new BadRelease(
        `The health check failed before the switch: ${complaint}${shown && `\nnginx logged:\n${shown}`}`,
      );
    }
    this.target.run.warn(
      `health is only checked after the switch, so visitors can meet a bad release for ${HEALTH_SECONDS} s: ${detail}${shown && `\n${shown}`}`,
    );
  }
}
