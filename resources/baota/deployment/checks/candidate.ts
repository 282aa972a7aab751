// Tries a release before any visitor can get it: nginx serves it on a loopback address, to the server alone.
import { randomInt } from "node:crypto";
import { joinPath } from "../../files/paths";
import { NGINX, webServerOf } from "../../server/facts";
import { endOf } from "../../server/output";
import { script } from "../../server/script";
import type { ServerTask } from "../../server/tasks";
import type { SitePlace } from "../../sites/sites";
import { BadRelease } from "../errors";
import { MARKER, runPathOf, stateFolderOf } from "../layout";
import type { Release } from "../ledger/format";
import type { Target } from "../target";
import { complaintOf, domainsOf, type HealthCheck, healthInputs, originsOf, readVerdict } from "./health";
import { HEALTH_SECONDS, PROOF_SECONDS } from "./live-site";
import { COMPARED_BYTES, type SecretFileSearch } from "./secret-files";
import { candidateVhost, candidateVhostPath, vhostPath } from "./vhost";

export interface CandidateSite {
  release: Release;
  healthCheck: HealthCheck | undefined;
  secretFiles: SecretFileSearch;
  /** What the site serves now. */
  runPath: string;
  /** A service's proxy is left out of the copy, as it will be gone after the switch. */
  withoutProxies: boolean;
}

/** The options that make curl ask the candidate for each of the site's domains. */
function resolving(site: SitePlace, address: string): string[] {
  return domainsOf(site).flatMap(({ host, port }) =>
    [port, 443].flatMap((used) => ["--resolve", `${host}:${used}:${address}`]),
  );
}

/** A task that checks a release's health and asks it for its secret files. It must follow their search in the same job. */
export class CandidateCheck implements ServerTask {
  readonly expectedMs = 300;
  private output = "untried the panel does not allow commands";

  private constructor(
    private readonly target: Target,
    private readonly candidate: CandidateSite,
    readonly script: string,
  ) {}

  static async of(target: Target, candidate: CandidateSite): Promise<CandidateCheck> {
    const { site, files } = target;
    const { release, healthCheck, runPath, withoutProxies } = candidate;
    const address = `127.${randomInt(64, 255)}.${randomInt(256)}.${randomInt(1, 255)}`;
    const [root, errorLog] = [joinPath(site.path, runPathOf(release)), `${stateFolderOf(site)}/candidate.log`];
    const vhost = (await files.readText(vhostPath(site.name))) ?? "";
    // Where nginx only stands in front of another web server, a copy of its config would serve the live release.
    const passesOn = vhost.includes("proxy_pass") && (await webServerOf(target.api, site.id)) !== "nginx";
    const inputs = {
      ...{ NGINX, MARKER, COMPARED_BYTES, PROOF_SECONDS, HEALTH_SECONDS },
      ...healthInputs(healthCheck, `/${MARKER}`, originsOf(site)),
      CURL_OPTIONS: resolving(site, address),
      CONFIG: (!passesOn && candidateVhost(vhost, { address, root, errorLog, withoutProxies })) || "",
      CONFIG_FILE: candidateVhostPath(site.name),
      ERROR_LOG: errorLog,
      LIVE_USER_INI: joinPath(site.path, runPath, ".user.ini"),
      SERVED_FOLDER: root,
      RELEASE_NAME: release.folder,
    };
    return new CandidateCheck(target, candidate, script("try-candidate", inputs));
  }

  read(output: string): void {
    this.output = output;
  }

  async byCalls(): Promise<void> {
    // Only a command can reach the server's loopback.
  }

  /** Throws if the release is unhealthy, and warns of its secret files otherwise. */
  report(): void {
    const { healthCheck, secretFiles } = this.candidate;
    const { verdict, detail, log } = readVerdict(this.output);
    const shown = endOf(log, 3);
    if (verdict === "healthy") {
      const [fetchable = [], unanswered] = detail.split("/").map((places) => places.match(/\d+/g)?.map(Number));
      return secretFiles.tell(fetchable, unanswered);
    }
    if (!healthCheck) return;
    if (verdict === "unhealthy") {
      const complaint = complaintOf(healthCheck, Number(detail));
      throw new BadRelease(
        `The health check failed before the switch: ${complaint}${shown && `\nnginx logged:\n${shown}`}`,
      );
    }
    this.target.run.warn(
      `health is only checked after the switch, so visitors can meet a bad release for ${HEALTH_SECONDS} s: ${detail}${shown && `\n${shown}`}`,
    );
  }
}
