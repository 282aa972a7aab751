// What GitHub Actions tells a job through its environment.
import { readFileSync } from "node:fs";
import { z } from "zod";
import { parseUrl } from "../../../provider/clients/address";
import { UsageError } from "../../command";

export interface Context {
  apiUrl: URL;
  /** `owner/name`. */
  repository?: string;
  token?: string;
  pullRequest?: number;
  commit?: string;
  runUrl?: string;
  summaryFile?: string;
  outputFile?: string;
}

const pull = z.object({ number: z.int(), head: z.object({ sha: z.string().optional() }).optional() });
const eventSchema = z.object({
  pull_request: pull.optional(),
  issue: z.object({ number: z.int(), pull_request: z.unknown().optional() }).optional(),
  workflow_run: z.object({ pull_requests: z.array(pull) }).optional(),
});

function pullRequestOf(eventFile: string | undefined): z.output<typeof pull> | undefined {
  if (!eventFile) return undefined;
  try {
    const event = eventSchema.parse(JSON.parse(readFileSync(eventFile, "utf8").replace(/^\uFEFF/, "")));
    return event.pull_request ?? (event.issue?.pull_request ? event.issue : event.workflow_run?.pull_requests[0]);
  } catch {
    throw new UsageError(`GITHUB_EVENT_PATH names "${eventFile}", which is not a readable GitHub event.`);
  }
}

export function readContext(env: NodeJS.ProcessEnv): Context {
  const variable = (name: string): string | undefined => env[name]?.trim() || undefined;
  const [repository, summaryFile] = [variable("GITHUB_REPOSITORY"), variable("GITHUB_STEP_SUMMARY")];
  const pullRequest = pullRequestOf(variable("GITHUB_EVENT_PATH"));
  const fromRef = /^refs\/pull\/(\d+)\//.exec(variable("GITHUB_REF") ?? "")?.[1];
  const number = pullRequest?.number ?? (fromRef === undefined ? undefined : Number(fromRef));
  if (number === undefined && !summaryFile) {
    throw new UsageError(
      "--comment found neither a pull request nor a job summary to write to.\n" +
        "Outside GitHub Actions, set GITHUB_REPOSITORY, GITHUB_TOKEN and GITHUB_REF=refs/pull/NUMBER/merge.",
    );
  }
  if (repository === undefined ? number !== undefined : !/^[\w.-]+\/[\w.-]+$/.test(repository)) {
    throw new UsageError(`--comment needs GITHUB_REPOSITORY to read OWNER/NAME, not "${repository ?? ""}".`);
  }
  const [server, run] = [variable("GITHUB_SERVER_URL"), variable("GITHUB_RUN_ID")];
  return {
    apiUrl: parseUrl("GITHUB_API_URL", variable("GITHUB_API_URL") ?? "https://api.github.com"),
    repository,
    token: variable("HOSTKIT_GITHUB_TOKEN") ?? variable("GITHUB_TOKEN") ?? variable("GH_TOKEN"),
    pullRequest: number,
    // On a pull request, GITHUB_SHA is a merge commit that its page does not list.
    commit: pullRequest?.head?.sha ?? variable("GITHUB_SHA"),
    runUrl: server && repository && run && `${server}/${repository}/actions/runs/${run}`,
    summaryFile,
    outputFile: variable("GITHUB_OUTPUT"),
  };
}
