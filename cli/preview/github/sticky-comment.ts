// Keeps one comment for each project and stack.
import { outcomeUnknown } from "../../../provider/errors";
import { COMMENT_BYTES, renderComment, type Report } from "../markdown/comment";
import { markerIn, markerOf, mayBeSameStack } from "../marker";
import { type Comment, hasStatus, type PullRequest } from "./client";

const SMALLEST_BODY_BYTES = 8192;

/** Anyone can write the marker, so only the token's own comments count. */
async function ownComments(pullRequest: PullRequest, marker: string): Promise<Comment[]> {
  const markerOn = ({ body }: Comment): string | undefined => markerIn(body ?? "");
  const marked = (await pullRequest.comments()).filter((comment) => {
    const other = markerOn(comment);
    return other !== undefined && mayBeSameStack(marker, other);
  });
  if (marked.length === 0) return [];
  const author = await pullRequest.author();
  const own = marked.filter(({ user }) => user?.login === author);
  const exact = own.filter((comment) => markerOn(comment) === marker);
  return exact.length > 0 || own.length > 1 ? exact : own;
}

async function write(pullRequest: PullRequest, report: Report, body: string): Promise<Comment | undefined> {
  const { plan, subject } = report;
  const marker = markerOf(subject);
  const known = subject.project !== undefined && subject.stack !== undefined;
  let written: Comment | undefined;
  // There are several only if two runs raced. None of them may be left with an old verdict.
  for (const comment of await ownComments(pullRequest, marker)) {
    const text = known ? body : body.replace(marker, markerIn(comment.body ?? "") ?? marker);
    try {
      written = comment.body?.trim() === text.trim() ? comment : await pullRequest.update(comment.id, text);
    } catch (error) {
      // Someone has deleted it since the listing.
      if (!hasStatus(error, 404)) throw error;
    }
  }
  const empty = plan.result === "unchanged" && plan.drift.length === 0;
  return written ?? (empty ? undefined : pullRequest.create(body));
}

/** Creates or updates the comment. Gives `undefined` if there was none and none is needed. */
export async function keepComment(pullRequest: PullRequest, report: Report): Promise<Comment | undefined> {
  for (let bytes = COMMENT_BYTES, lostReplies = 0; ;) {
    try {
      return await write(pullRequest, report, renderComment(report, bytes));
    } catch (error) {
      const tooLong = hasStatus(error, 422) && /too long/i.test(error.message);
      if (tooLong && bytes > SMALLEST_BODY_BYTES) bytes /= 2;
      // The next round looks for the comment first, so a lost reply does not make a second one.
      else if (!outcomeUnknown(error) || ++lostReplies > 2) throw error;
    }
  }
}
