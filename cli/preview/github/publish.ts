import { appendFileSync, statSync } from "node:fs";
import { messageOf } from "../../../provider/errors";
import { renderComment, type Report } from "../markdown/comment";
import { outcomeOf } from "../plan/findings";
import { hasStatus, PullRequest } from "./client";
import type { Context } from "./context";
import { keepComment } from "./sticky-comment";

/** GitHub drops a step's summary if it is over 1 MiB. */
const SUMMARY_BYTES = 1024 * 1024;
const NOTICE_BYTES = 1024;

/** One line of the log. In a workflow, a line with a level is also shown on the run's page. */
export function tell(message: string, level?: "notice" | "warning" | "error"): void {
  const line = message.replace(/\s*[\r\n]\s*/g, " ");
  const annotated = level && process.env.GITHUB_ACTIONS === "true";
  console.error(
    annotated ? `::${level} title=pulumi-hostkit::${line.replaceAll("%", "%25")}` : `pulumi-hostkit: ${line}`,
  );
}

function writeSummary(file: string, report: Report): void {
  const room = SUMMARY_BYTES - NOTICE_BYTES - (statSync(file, { throwIfNoEntry: false })?.size ?? 0);
  appendFileSync(file, `\n${renderComment({ ...report, summarised: false }, room)}`);
}

/** Why the token cannot comment, if it cannot. */
async function comment(report: Report, context: Context): Promise<string | undefined> {
  const { apiUrl, token, repository, pullRequest: number } = context;
  if (number === undefined || repository === undefined) {
    tell("This run is not for a pull request, so the preview is only in the job summary.");
    return undefined;
  }
  if (!token) return "GITHUB_TOKEN is not set.";
  const pullRequest = new PullRequest(apiUrl, token, repository, number);
  try {
    const kept = await keepComment(pullRequest, report);
    tell(
      kept ? `The comment is up to date. ${kept.html_url ?? ""}`.trim() : "Nothing changes, so no comment was made.",
    );
    return undefined;
  } catch (error) {
    if (hasStatus(error, 401)) return "GitHub does not accept the token (HTTP 401).";
    if (!hasStatus(error, 403, 404)) throw error;
    return (
      `the token may not comment here (HTTP ${error.details.status}). ` +
      "It needs the permission `pull-requests: write`, which a run for a fork does not get."
    );
  } finally {
    await pullRequest.close();
  }
}

/** Writes the job summary, the step's output and the comment. False if a failure may have left an old comment up. */
export async function publish(report: Report, context: Context): Promise<boolean> {
  const { summaryFile, outputFile } = context;
  const attempt = (what: string, write: () => void): boolean => {
    try {
      write();
      return true;
    } catch (error) {
      tell(`Cannot write ${what}: ${messageOf(error)}`, "warning");
      return false;
    }
  };
  if (outputFile) attempt("the step's output", () => appendFileSync(outputFile, `result=${outcomeOf(report.plan)}\n`));
  const summarised = summaryFile !== undefined && attempt("the job summary", () => writeSummary(summaryFile, report));

  try {
    const obstacle = await comment({ ...report, summarised }, context);
    if (obstacle === undefined) return true;
    const notice = `No comment was written: ${obstacle}`;
    tell(summarised ? `${notice} The preview is in the job summary.` : notice, summarised ? "notice" : "error");
    if (summarised) appendFileSync(summaryFile, `\n> [!NOTE]\n> ${notice}\n`);
    return summarised;
  } catch (error) {
    tell(`The comment could not be written, so an earlier one may still stand. ${messageOf(error)}`, "error");
    return false;
  }
}
