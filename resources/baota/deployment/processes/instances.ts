// The processes of a site's service. The ledger names each before it exists, so a killed run leaves none unknown.
import { randomBytes, randomInt } from "node:crypto";
import { refuse } from "../../../../provider/errors";
import { endOf } from "../../server/output";
import { script } from "../../server/script";
import { complaintOf, type HealthCheck, healthInputs, originsOf, readVerdict } from "../checks/health";
import { visitorsOrigin } from "../checks/live-site";
import { BadRelease } from "../errors";
import { asWebUser, phpBinOf, runScript, secondsAllowed } from "../jobs";
import { environmentFileOf, PROCESSES, releasePath, settingsPath, stateFolderOf } from "../layout";
import type { Instance, Ledger, Release } from "../ledger/format";
import type { ReleaseLog } from "../ledger/release-log";
import type { DeploySpec } from "../spec";
import type { Target } from "../target";
import { GRACE_SECONDS, START_SECONDS } from "./arguments";
import { publicAddresses } from "./listening";
import { isServicePath } from "./path-rules";
import { createProject, hasProject, pidFileOf, removeProject } from "./projects";

/** These are below the ports that Linux gives to outgoing connections. */
const PORTS = [20_000, 30_000] as const;
const PROBE_SECONDS = 3;
/** These keep common servers from listening on every address: most read HOST, and the rest are for Next, Rails and Spring. */
const ON_LOOPBACK = ["HOST", "HOSTNAME", "BINDING", "SERVER_ADDRESS"];

const processFolder = ({ project }: Instance): string => `${PROCESSES}/${project}`;
const cronFileOf = ({ project }: Instance): string => `/etc/cron.d/${project}`;

async function freePort(target: Target, ledger: Ledger): Promise<number> {
  const tables = await runScript(target, "service", "a free port", script("service/used-ports"));
  const taken = new Set([...tables.matchAll(/:(\w{4}) /g)].map(([, hex = ""]) => parseInt(hex, 16)));
  for (const { port } of ledger.instances ?? []) taken.add(port);
  const drawn = Array.from({ length: 100 }, () => randomInt(...PORTS)).find((port) => !taken.has(port));
  return drawn ?? refuse(`The server has no free port from ${PORTS.join(" to ")}.`);
}

async function installScript(target: Target, instance: Instance, release: Release): Promise<string> {
  const { api, site } = target;
  const FOLDER = processFolder(instance);
  const supervisor = {
    FOLDER,
    OLDER_LOG: `${FOLDER}/older.log`,
    GRACE_SECONDS: instance.graceSeconds,
    CLEAN_EXITS: 0,
    DEFAULTS: [
      ...ON_LOOPBACK.map((name) => `${name}=127.0.0.1`),
      `GUNICORN_CMD_ARGS=--bind=127.0.0.1:${instance.port}`,
      `PORT=${instance.port}`,
    ],
    PHP_BIN: await phpBinOf(target),
  };
  return script("service/install", {
    FOLDER,
    RELEASE_FOLDER: releasePath(site, release.folder),
    SETTINGS: settingsPath(site, release.id),
    ENVIRONMENT_FILE: environmentFileOf(site, release),
    START_SCRIPT: script("supervise", supervisor),
    BOOT_SCRIPT: script("service/after-boot", { FOLDER, PID_FILE: await pidFileOf(api, instance.project) }),
    CRON_FILE: cronFileOf(instance),
  });
}

interface Probe {
  /** Why the process is not healthy, if it is not. */
  problem?: string;
  /** The end of its log, or the list of its sockets if it is healthy. */
  output: string;
}

async function probe(
  target: Target,
  instance: Instance,
  check: HealthCheck | undefined,
  seconds: number,
): Promise<Probe> {
  const origins = [...(check ? [await visitorsOrigin(target)] : []), ...originsOf(target.site)];
  const inputs = { FOLDER: processFolder(instance), SERVICE_PORT: instance.port, TIME_LIMIT: seconds };
  const waiting = asWebUser(
    script("service/await-health", { ...inputs, ...healthInputs(check, instance.paths?.[0] ?? "/", origins) }),
  );
  const {
    verdict,
    detail: code,
    log: output,
  } = readVerdict(await runScript(target, "service", "the service to answer", waiting));
  if (verdict === "healthy") return { output };
  if (verdict === "ended") return { problem: `ended with exit code ${code}`, output };
  if (verdict !== "unhealthy") return { problem: "is not running", output };
  const problem =
    check && Number(code) > 0
      ? `failed its health check for ${seconds} s: ${complaintOf(check, Number(code)).slice(0, -1)}`
      : `did not answer on 127.0.0.1 at the PORT that it was given, ${instance.port}, within ${seconds} s`;
  return { problem, output };
}

export async function healthProblem(target: Target, instance: Instance): Promise<string | undefined> {
  if (!(await hasProject(target.api, instance.project))) return `the project ${instance.project} was deleted`;
  const { problem } = await probe(target, instance, undefined, PROBE_SECONDS);
  return problem && `the service ${problem}`;
}

/** Starts the release beside whatever runs, and returns once it is healthy. The caller stops it if anything fails. */
export async function startInstance(
  target: Target,
  log: ReleaseLog,
  release: Release,
  spec: DeploySpec,
): Promise<Instance> {
  const { api, site, run } = target;
  const { startTimeoutSeconds = START_SECONDS, graceSeconds = GRACE_SECONDS } = spec.service ?? {};
  const project = `hostkit_${site.name.replace(/\W/g, "_").slice(0, 40)}_${randomBytes(4).toString("hex")}`;
  // Once our own rules have taken the place of the panel's proxy file, they also serve a service that has the whole site.
  const paths = release.paths ?? (log.ledger.instances?.some((other) => other.paths) ? ["/"] : undefined);
  const instance = {
    project,
    folder: release.folder,
    port: await freePort(target, log.ledger),
    graceSeconds,
    paths,
    lent: release.lent?.digest,
  };
  await log.addProcess(instance);

  const said = await runScript(
    target,
    "service",
    "the service to be set up",
    await installScript(target, instance, release),
  );
  if (said.includes(cronFileOf(instance)))
    run.warn(`the service may stay down after a reboot, as cron cannot be set up:\n${endOf(said, 1)}`);
  run.progress(`starting the service on port ${instance.port}`);
  const [folder, remark] = [processFolder(instance), `${site.name}, release ${release.id} (pulumi-hostkit)`];
  await createProject(api, { name: project, folder, script: `${folder}/start.sh`, port: instance.port, remark });
  const check = spec.healthCheck && isServicePath(release.paths, spec.healthCheck.path) ? spec.healthCheck : undefined;
  const { problem, output } = await probe(target, instance, check, secondsAllowed(startTimeoutSeconds));
  if (problem) {
    const shown = endOf(output, 30);
    throw new BadRelease(`The service ${problem}. ${shown ? `Its log ends:\n${shown}` : "Its log is empty."}`);
  }
  const open = publicAddresses(output, instance.port);
  if (open.length > 0) {
    run.warn(
      `the service listens on ${open.join(" and ")}, so only the firewall keeps visitors from going round nginx. ` +
        "Make it listen on 127.0.0.1, as with listen(process.env.PORT, process.env.HOST) or its own host option",
    );
  }
  return instance;
}

/** Stops and forgets processes that nginx no longer sends anything to. The panel deletes their log, so its end is kept. */
export async function retire(target: Target, log: ReleaseLog, instances: Instance[]): Promise<void> {
  const { api, site } = target;
  for (const instance of instances) {
    const { project, port, graceSeconds } = instance;
    const common = { FOLDER: processFolder(instance), GRACE_SECONDS: graceSeconds };
    const retiring = script("service/retire", {
      ...common,
      SERVICE_PORT: port,
      STOP_SCRIPT: asWebUser(script("service/stop", { ...common, RELEASE_FOLDER: releasePath(site, instance.folder) })),
      LAST_LOG: `${stateFolderOf(site)}/last-stopped.log`,
      CRON_FILE: cronFileOf(instance),
      PID_FILE: await pidFileOf(api, project),
    });
    await target.lock?.confirm();
    await runScript(target, "service", `the process on port ${port} to finish its requests and stop`, retiring);
    await removeProject(api, project);
    await log.removeProcess(instance);
  }
}
