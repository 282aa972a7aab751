import { z } from "zod";
import { isRecord } from "../../../provider/clients/replies";
import { type HostkitError, isKind } from "../../../provider/errors";
import { Channel, type Effect } from "../../../provider/http/channel";
import { jsonOf, notTheApi, rejection, retryAfterMs, type Scheme, Throttle } from "../../../provider/http/scheme";
import { time } from "../../../provider/http/time";
import type { HttpReply } from "../../../provider/http/wire";

interface Payload {
  method: "GET" | "POST" | "PATCH";
  target: string;
  body?: unknown;
}

const comment = z.object({
  id: z.number(),
  body: z.string().nullish(),
  html_url: z.string().optional(),
  /** Null once the account is deleted. */
  user: z.object({ login: z.string() }).nullish(),
});
export type Comment = z.output<typeof comment>;

const ACTIONS_BOT = "github-actions[bot]";
const URL_ADVICE = "Check GITHUB_API_URL; if it is right, run the job again.";

function rateLimitMs(reply: HttpReply, words: string): number | undefined {
  if (reply.status !== 403 && reply.status !== 429) return undefined;
  const { "x-ratelimit-remaining": remaining, "x-ratelimit-reset": reset } = reply.headers;
  const untilReset = remaining === "0" && reset ? Number(reset) * 1000 - time.now() : undefined;
  return retryAfterMs(reply) ?? untilReset ?? (reply.status === 429 || /rate limit/i.test(words) ? 60_000 : undefined);
}

function wordsOf(body: unknown): string {
  const parts = isRecord(body) ? [body, ...(Array.isArray(body.errors) ? (body.errors as unknown[]) : [])] : [];
  return parts.flatMap((part) => (isRecord(part) && typeof part.message === "string" ? part.message : [])).join(": ");
}

function githubScheme(token: string): Scheme<Payload> {
  return {
    sign: ({ method, target, body }) => ({
      method,
      target,
      headers: {
        authorization: `Bearer ${token}`,
        accept: "application/vnd.github+json",
        "x-github-api-version": "2022-11-28",
        ...(body !== undefined && { "content-type": "application/json" }),
      },
      body: body === undefined ? undefined : JSON.stringify(body),
    }),
    open(reply) {
      const data = jsonOf(reply, URL_ADVICE);
      if (reply.status < 300) return { data, next: /<([^>]+)>;\s*rel="next"/.exec(String(reply.headers.link))?.[1] };
      const words = wordsOf(data);
      const ms = rateLimitMs(reply, words);
      if (ms !== undefined) throw new Throttle({ ms });
      if (reply.status >= 500) throw rejection("garbled", words, "Run the job again.", reply.status);
      if (reply.status < 400) throw notTheApi(reply, URL_ADVICE);
      throw rejection(reply.status === 401 ? "auth" : "refused", words, "", reply.status);
    },
  };
}

export function hasStatus(error: unknown, ...statuses: number[]): error is HostkitError {
  return isKind(error, "auth", "refused") && statuses.includes(error.details.status ?? 0);
}

/** The comments of one pull request. */
export class PullRequest {
  private readonly channel: Channel<Payload>;
  /** Empty on github.com, and `/api/v3` on GitHub Enterprise Server. */
  private readonly root: string;
  private readonly issues: string;

  constructor(
    url: URL,
    token: string,
    repository: string,
    private readonly number: number,
  ) {
    const scheme = githubScheme(token);
    this.channel = new Channel({ title: "GitHub", url, scheme, limits: { concurrency: 1 }, secrets: [token] });
    this.root = url.pathname.replace(/\/+$/, "");
    this.issues = `${this.root}/repos/${repository}/issues`;
  }

  async comments(): Promise<Comment[]> {
    const all: Comment[] = [];
    const visited = new Set<string>();
    let target: string | undefined = `${this.issues}/${this.number}/comments?per_page=100`;
    while (target !== undefined && !visited.has(target)) {
      visited.add(target);
      const page: { data: Comment[]; next?: string } = await this.send(
        "list comments",
        "read",
        { method: "GET", target },
        z.array(comment),
      );
      all.push(...page.data);
      // Only the path is taken, so the token goes to no other host.
      target = page.next?.replace(/^https?:\/\/[^/]+/, "");
    }
    return all;
  }

  /** Whose comments the token writes. `/user` refuses an app's token, such as a workflow's, but GraphQL names it. */
  async author(): Promise<string> {
    const account = z.object({ login: z.string() });
    try {
      return (await this.send("get user", "read", { method: "GET", target: `${this.root}/user` }, account)).data.login;
    } catch (error) {
      if (!hasStatus(error, 403, 404)) throw error;
    }
    const target = `${this.root.replace(/\/v3$/, "")}/graphql`;
    const viewer = z.object({ data: z.object({ viewer: account }) });
    try {
      const query: Payload = { method: "POST", target, body: { query: "{ viewer { login } }" } };
      const { login } = (await this.send("get viewer", "read", query, viewer)).data.data.viewer;
      return login.endsWith("[bot]") ? login : `${login}[bot]`;
    } catch (error) {
      if (isKind(error, "refused", "shape")) return ACTIONS_BOT;
      throw error;
    }
  }

  async create(body: string): Promise<Comment> {
    const target = `${this.issues}/${this.number}/comments`;
    return (await this.send("create comment", "once", { method: "POST", target, body: { body } }, comment)).data;
  }

  async update(id: number, body: string): Promise<Comment> {
    const target = `${this.issues}/comments/${id}`;
    return (await this.send("update comment", "repeatable", { method: "PATCH", target, body: { body } }, comment)).data;
  }

  close(): Promise<void> {
    return this.channel.close();
  }

  private send<T>(
    action: string,
    effect: Effect,
    payload: Payload,
    data: z.ZodType<T>,
  ): Promise<{ data: T; next?: string }> {
    return this.channel.send({ action, effect, payload }, z.object({ data, next: z.string().optional() }));
  }
}
