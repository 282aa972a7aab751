// The part of GitHub's API that keeps a pull request's comments, on loopback.
import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";

type Reply = [status: number, body: unknown, headers?: Record<string, string>];

const ACCOUNTS = {
  "workflow-token": "github-actions[bot]",
  "read-only-token": "github-actions[bot]",
  "app-token": "deploy-app[bot]",
  "personal-token": "deploy-account",
};
const FORBIDDEN: Reply = [403, { message: "Resource not accessible by integration" }];
const NOT_FOUND: Reply = [404, { message: "Not Found" }];

export async function startGithub() {
  const github = {
    comments: [] as { id: number; body: string; user: { login: string } | null }[],
    /** Each request, as `METHOD path`. */
    requests: [] as string[],
    longestBody: 65_536,
    /** Answers in place of the API, or acts before it. */
    intercept: (() => undefined) as (request: string) => Reply | "lose the reply" | undefined,
    add(login: string | null, body: string) {
      const comment = { id: ++lastId, body, user: login === null ? null : { login } };
      github.comments.push(comment);
      return comment;
    },
    env: {} as Record<string, string>,
    close: () => once(server.close(), "close"),
  };
  let lastId = 5_000_000_000;

  function page({ origin, searchParams }: URL): Reply {
    const size = Math.min(Number(searchParams.get("per_page") ?? 30), 100);
    const number = Number(searchParams.get("page") ?? 1);
    // GitHub's links name the repository by its id.
    const link = (to: number, rel: string) =>
      `<${origin}/api/v3/repositories/42/issues/7/comments?per_page=${size}&page=${to}>; rel="${rel}"`;
    const links = [
      number > 1 && link(number - 1, "prev"),
      number * size < github.comments.length && link(number + 1, "next"),
    ];
    return [200, github.comments.slice((number - 1) * size, number * size), { link: links.filter(Boolean).join(", ") }];
  }

  function answer({ method, url = "", headers }: IncomingMessage, sent: string): Reply {
    const token = headers.authorization?.replace("Bearer ", "") ?? "";
    const login = ACCOUNTS[token];
    if (!login) return [401, { message: "Bad credentials" }];
    const address = new URL(url, `http://${headers.host}`);
    const route = `${method} ${address.pathname.replace(/^\/api\/v3\/(repos\/example\/shop|repositories\/42)/, "")}`;
    if (route === "GET /api/v3/user") return login.endsWith("[bot]") ? FORBIDDEN : [200, { login }];
    if (route === "POST /api/graphql") return [200, { data: { viewer: { login } } }];
    if (route === "GET /issues/7/comments") return page(address);

    const existing = github.comments.find(({ id }) => route === `PATCH /issues/comments/${id}`);
    if (!existing && route !== "POST /issues/7/comments") return NOT_FOUND;
    if (token === "read-only-token") return FORBIDDEN;
    const { body } = JSON.parse(sent);
    if ([...body].length > github.longestBody) {
      const message = `Body is too long (maximum is ${github.longestBody} characters)`;
      return [422, { message: "Validation Failed", errors: [{ resource: "IssueComment", message }] }];
    }
    return existing ? [200, Object.assign(existing, { body })] : [201, github.add(login, body)];
  }

  const server = createServer(async (request, response) => {
    const line = `${request.method} ${request.url}`;
    github.requests.push(line);
    const sent = await text(request);
    const intercepted = github.intercept(line);
    const [status, body, headers] = Array.isArray(intercepted) ? intercepted : answer(request, sent);
    if (intercepted === "lose the reply") response.destroy();
    else response.writeHead(status, { "content-type": "application/json", ...headers }).end(JSON.stringify(body));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  github.env = {
    GITHUB_ACTIONS: "true",
    GITHUB_API_URL: `${origin}/api/v3`,
    GITHUB_SERVER_URL: origin,
    GITHUB_REPOSITORY: "example/shop",
    GITHUB_REF: "refs/pull/7/merge",
    GITHUB_RUN_ID: "99",
    GITHUB_TOKEN: "workflow-token",
  };
  return github;
}
