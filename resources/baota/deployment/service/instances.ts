// The processes of a site's service. The ledger names each before it exists, so a killed run leaves none unknown.
import { randomBytes, randomInt } from "node:crypto";
import { HostkitError, refuse } from "../../../../provider/errors";
import { endOf } from "../../shell/output";
import { printing, quote } from "../../shell/quote";
import { scratchName, type Step } from "../../shell/steps";
import { splitDomain } from "../../sites/sites";
import { BadRelease } from "../bad-release";
import { pathOf, runJob, secondsAllowed } from "../commands";
import { homeOf, releasePath, settingsPath } from "../layout";
import { type Instance, type Ledger, type Release, saveLedger } from "../ledger";
import type { HealthCheck, Order, Target } from "../target";
import { complaintOf } from "../web";
import { GRACE_SECONDS, type Service, START_SECONDS } from "./arguments";
import { publicAddresses } from "./listening";
import { createProject, hasProject, pidFileOf, removeProject } from "./projects";
import { afterBoot, asWebUser, awaitingHealth, draining, stopping, supervisor } from "./scripts";

/** Outside the sites, so that no root can lead to the environment, and outside the ledger's folder, which is root's alone. */
const INSTANCES = "/www/hostkit";
/** Below the ports that Linux gives to outgoing connections. */
const PORTS = [20_000, 30_000] as const;
const PROBE_SECONDS = 3;

const folderOf = ({ project }: Instance): string => `${INSTANCES}/${project}`;
const cronFileOf = ({ project }: Instance): string => `/etc/cron.d/${project}`;

async function runScript(target: Target, what: string, script: string): Promise<string> {
  const { status, output } = await runJob(target, "service", { name: scratchName(), script, what });
  if (status === 0) return output;
  throw new HostkitError(
    "refused",
    `The server failed while we waited for ${what}.\n${endOf(output, 5) || "The job was killed."}`,
  );
}

/** They are kept beside the ledger, so that a rollback has the command and the environment of its own release. */
export function keepingSettings({ site }: Target, id: string, { command, env }: Service): Step {
  const exports = Object.entries(env).map(([name, value]) => `export ${name}=${quote(value)}\n`);
  return {
    script: `umask 077; mkdir -p ${quote(settingsPath(site))}; cd ${quote(settingsPath(site))}
${printing(exports.join(""))} >${id}.env
${printing(`${command}\n`)} >${id}.command`,
    byCalls: () => refuse("service needs commands, and this panel has stopped running them."),
  };
}

async function freePort(target: Target, ledger: Ledger): Promise<number> {
  const tables = await runScript(
    target,
    "a free port",
    "cat /proc/net/tcp /proc/net/tcp6 2>/dev/null | cut -c 1-50 | grep -o ':[0-9A-F]\\{4\\} ' | sort -u; :",
  );
  const taken = new Set([...tables.matchAll(/:(\w{4}) /g)].map(([, hex = ""]) => parseInt(hex, 16)));
  for (const { port } of ledger.instances ?? []) taken.add(port);
  const drawn = Array.from({ length: 100 }, () => randomInt(...PORTS)).find((port) => !taken.has(port));
  return drawn ?? refuse(`The server has no free port from ${PORTS.join(" to ")}.`);
}

/** Prints why cron could not be told about boots, if it could not. */
async function furnishing(target: Target, instance: Instance, release: Release): Promise<string> {
  const { api, site } = target;
  const [path, pidFile] = [await pathOf(target), await pidFileOf(api, instance.project)];
  const [folder, settings] = [folderOf(instance), settingsPath(site, release.id)];
  return `set -e
[ -f ${quote(`${settings}.command`)} ] || { echo "The release's command is lost. Deploy its source again."; exit 1; }
mkdir -p ${INSTANCES}; mkdir -m 700 ${quote(folder)}; cd ${quote(folder)}; umask 077; mkdir home
${printing(supervisor(folder, instance.port, path, instance.graceSeconds))} >start.sh
{ echo ${quote(`umask 022; cd ${quote(releasePath(site, release.folder))} || exit`)}; cat ${quote(`${settings}.env`)} ${quote(`${settings}.command`)}; } >app.sh
${printing(afterBoot(folder, pidFile))} >boot.sh
chmod 700 start.sh; chown -R www:www .
umask 022; ${printing(`HOME=/\n@reboot www bash ${folder}/boot.sh\n`)} >${quote(cronFileOf(instance))} || :`;
}

interface Probe {
  /** Why the process is not well, if it is not. */
  problem?: string;
  /** The end of its log, or the list of its sockets if it is well. */
  output: string;
}

async function probe(
  target: Target,
  instance: Instance,
  check: HealthCheck | undefined,
  seconds: number,
): Promise<Probe> {
  const { host } = splitDomain((target.site.aka[0] ?? target.site.name).replace("*", "www"));
  const script = asWebUser(awaitingHealth({ folder: folderOf(instance), port: instance.port, host, check, seconds }));
  const [, word, code, output = ""] =
    /^(\w*) ?(\d*)\n?(.*)$/s.exec(await runScript(target, "the service to answer", script)) ?? [];
  if (word === "well") return { output };
  if (word === "ended") return { problem: `ended with exit code ${code}`, output };
  if (word !== "ill") return { problem: "is not running", output };
  const problem =
    check && Number(code) > 0
      ? `failed its health check for ${seconds} s: ${complaintOf(check, Number(code)).slice(0, -1)}`
      : `did not answer on 127.0.0.1 at the PORT that it was given, ${instance.port}, within ${seconds} s`;
  return { problem, output };
}

export async function troubleWith(target: Target, instance: Instance): Promise<string | undefined> {
  if (!(await hasProject(target.api, instance.project))) return `the project ${instance.project} was deleted`;
  const { problem } = await probe(target, instance, undefined, PROBE_SECONDS);
  return problem && `the service ${problem}`;
}

/** Starts the release beside whatever runs, and returns once it is well. The caller stops it if anything fails. */
export async function startInstance(target: Target, ledger: Ledger, release: Release, order: Order): Promise<Instance> {
  const { api, site, run } = target;
  const { startTimeoutSeconds = START_SECONDS, graceSeconds = GRACE_SECONDS } = order.service ?? {};
  const project = `hostkit_${site.name.replace(/\W/g, "_").slice(0, 40)}_${randomBytes(4).toString("hex")}`;
  const instance = { project, folder: release.folder, port: await freePort(target, ledger), graceSeconds };
  ledger.instances = [...(ledger.instances ?? []), instance];
  await saveLedger(target, ledger);

  const said = await runScript(target, "the service to be set up", await furnishing(target, instance, release));
  if (said.includes(cronFileOf(instance)))
    run.warn(`the service may stay down after a reboot, as cron cannot be set up:\n${endOf(said, 1)}`);
  run.progress(`starting the service on port ${instance.port}`);
  const [folder, remark] = [folderOf(instance), `${site.name}, release ${release.id} (pulumi-hostkit)`];
  await createProject(api, { name: project, folder, script: `${folder}/start.sh`, port: instance.port, remark });
  const { problem, output } = await probe(target, instance, order.healthCheck, secondsAllowed(startTimeoutSeconds));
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
export async function retire(target: Target, ledger: Ledger, instances: Instance[]): Promise<void> {
  const { api, site } = target;
  for (const instance of instances) {
    const { project, port, graceSeconds } = instance;
    const folder = quote(folderOf(instance));
    const script = `${draining(port, graceSeconds)}
${asWebUser(stopping(folderOf(instance), releasePath(site, instance.folder), graceSeconds))} || exit
[ ! -d ${folder} ] || (umask 077; ${asWebUser(`tail -c 1000000 "$(cat ${folder}/log.path)"`)} >${quote(`${homeOf(site)}/last-stopped.log`)} 2>&1)
rm -f ${quote(cronFileOf(instance))} ${quote(await pidFileOf(api, project))}
rm -rf ${folder}`;
    await target.lock?.confirm();
    await runScript(target, `the process on port ${port} to finish its requests and stop`, script);
    await removeProject(api, project);
    ledger.instances = ledger.instances?.filter((other) => other.project !== project);
    await saveLedger(target, ledger);
  }
}
