// What a release needs of its server. `up` and the rehearsal refuse by these before any change, and `doctor` lists them.
import { isWithin } from "../../../../provider/bundle/manifest";
import type { BaotaClient } from "../../../../provider/clients/baota";
import { refuse } from "../../../../provider/errors";
import { hasWebServer, stopsWebUser, tamperProofFolders, webServerOf } from "../../server/facts";
import type { SiteRow } from "../../sites/sites";
import type { Ledger } from "../ledger/format";
import { releaseIdOf } from "../ledger/release-id";
import { lackOfProjects } from "../processes/projects";
import { requireRoomForProxy } from "../processes/traffic";
import { backgroundFor, type DeploySpec } from "../spec";
import type { Target } from "../target";
import { requireRoom } from "./disk-room";

type Argument =
  "source" | "service" | "shared" | "keepAssets" | "beforeSwitch" | "afterSwitch" | "workers" | "schedules";

interface Requirement {
  of: Argument[];
  /** Why the server does not meet it, in words that follow the argument's name. Without a site, it speaks of any. */
  obstacle(api: BaotaClient, site?: SiteRow): Promise<string | undefined | false>;
}

const REQUIREMENTS: Requirement[] = [
  {
    of: ["service"],
    async obstacle(api, site) {
      const server = await webServerOf(api, site?.id);
      return (
        server !== "nginx" &&
        `needs nginx, and ${server} serves ${site?.name ?? "this panel's sites"}. Choose nginx in the panel`
      );
    },
  },
  { of: ["service"], obstacle: lackOfProjects },
  {
    of: ["shared", "keepAssets"],
    obstacle: async (api, site) =>
      (await hasWebServer(api, "OpenLiteSpeed")) &&
      (await webServerOf(api, site?.id)) === "OpenLiteSpeed" &&
      'needs links that lead out of the release, and OpenLiteSpeed serves none. Choose nginx or Apache in the panel, or use strategy "inPlace"',
  },
  {
    of: ["service", "beforeSwitch", "afterSwitch", "workers", "schedules"],
    obstacle: async (api) =>
      (await stopsWebUser(api)) &&
      "runs as www, and the intrusion prevention plug-in (堡塔防入侵) stops that user's commands. Turn it off for www",
  },
  {
    of: ["source"],
    async obstacle(api, site) {
      const folders = (await tamperProofFolders(api)).filter((folder) => !site || isWithin(site.path, folder));
      return (
        folders.length > 0 &&
        `cannot go to ${folders.join(", ")}, which the tamper-proofing plug-in (网站防篡改) protects. Turn it off for that site`
      );
    },
  },
];

async function obstaclesTo(uses: (argument: Argument) => boolean, api: BaotaClient, site?: SiteRow): Promise<string[]> {
  const found = REQUIREMENTS.map(async ({ of, obstacle }) => {
    const [first, ...others] = of.filter(uses);
    const reason = first && (await obstacle(api, site));
    const also = others.length > 0 ? ` That goes for ${others.join(" and ")} too.` : "";
    return reason ? [`${first} ${reason}.${also}`] : [];
  });
  return (await Promise.all(found)).flat();
}

export const limitsOf = (api: BaotaClient): Promise<string[]> => obstaclesTo(() => true, api);

export async function requireAble(target: Target, spec: DeploySpec, ledger: Ledger | undefined): Promise<void> {
  const { source, strategy, keepAssets, beforeSwitch, afterSwitch } = spec;
  const id = ledger && releaseIdOf(spec, ledger);
  const kept = [ledger?.pending?.release, ...(ledger?.releases ?? [])].find((release) => release && release.id === id);
  const { service, shared } = kept ?? spec;
  const { workers = {}, schedules = {} } = backgroundFor(spec, kept) ?? {};
  const lists = {
    ...{ shared: strategy === "releases" ? shared : [], keepAssets, beforeSwitch, afterSwitch },
    ...{ workers: Object.keys(workers), schedules: Object.keys(schedules) },
  };
  const uses = (argument: Argument): boolean =>
    argument === "source" || (argument === "service" ? service !== undefined : lists[argument].length > 0);
  const [obstacles] = await Promise.all([
    obstaclesTo(uses, target.api, target.site),
    !kept && source.kind === "build" && requireRoom(target, source.bundle.manifest, 0),
  ]);
  if (obstacles.length > 0) refuse(`${obstacles.join("\n")}\nNothing was deployed.`);
  if (service) await requireRoomForProxy(target, kept ? kept.paths : spec.service?.paths);
}
