import { refuse } from "../../../../provider/errors";
import { quote, script } from "../../server/script";
import type { ServerTask } from "../../server/tasks";
import { settingsPath } from "../layout";
import type { DeploySpec } from "../spec";
import type { Target } from "../target";

const exportsOf = (env: Record<string, string> = {}): string =>
  Object.entries(env)
    .map(([name, value]) => `export ${name}=${quote(value)}\n`)
    .join("");

/** A release's environment and its service's command are kept beside the ledger, so that a rollback has its own. */
export function keepingSettings({ site }: Target, id: string, { env, service }: DeploySpec): ServerTask {
  const keeping = (name: string, EXPORTS: string, USER_COMMAND = ""): string =>
    script("service/keep-settings", { SETTINGS: settingsPath(site, name), EXPORTS, USER_COMMAND });
  const ofService = keeping(id, exportsOf({ ...env, ...service?.env }), service?.command);
  return {
    script: `${ofService}\n${keeping(`${id}.background`, exportsOf(env))}`,
    byCalls: () => refuse("env and service need commands, and this panel has stopped running them."),
  };
}
