import type { Log, LogFile } from "../../../../provider/declaration";
import { commandLogPath, PROCESSES } from "../layout";
import { readLedger } from "../ledger/reading";
import { logOf, unitsOf } from "../processes/background";
import { projectLogOf } from "../processes/projects";
import { type DeploymentSubject, targetFor } from "./subject";

export async function logs(subject: DeploymentSubject): Promise<Log[]> {
  const target = targetFor(subject);
  const { api, files, site } = target;
  const fileAt = (path: string): LogFile => ({
    size: () => files.sizeOf(path),
    read: (start, end) => api.download(path, start, end),
  });
  const logAt = (process: string, path: string, older?: string): Log => ({
    ...{ process, id: path, ...fileAt(path) },
    older: older === undefined ? undefined : fileAt(older),
  });

  const { releases = [], instances = [], lastCommands } = (await readLedger(target)) ?? {};
  const services = instances.map(async ({ project }) =>
    logAt("service", await projectLogOf(api, project), `${PROCESSES}/${project}/older.log`),
  );
  const units = unitsOf(releases[0]?.background).map(({ name }) =>
    logAt(name.replace(/^\w+-|\.\d+$/g, ""), logOf(target, name), `${logOf(target, name)}.1`),
  );
  const latest = lastCommands ?? releases[0]?.id;
  return [
    ...(await Promise.all(services)),
    logAt("nginx", `/www/wwwlogs/${site.name}.error.log`),
    ...units,
    ...(latest ? [logAt("commands", commandLogPath(site, latest))] : []),
    ...releases.map(({ id }) => logAt(`commands:${id}`, commandLogPath(site, id))),
  ];
}
