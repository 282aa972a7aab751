import { readFileSync } from "node:fs";
import { time } from "../../../provider/http/time";
import { startGithub } from "../../support/github";
import { commandForEachTest } from "./command";
import { commentOn, read } from "./reading";
import { create, failure, preview, RECORD } from "./steps";

const { from, file, folder } = commandForEachTest();
const BOT = "github-actions[bot]";
const creating = (count: number, stack?: string) => {
  const steps = Array.from({ length: count }, (_, index) => create(RECORD, `r${index}`, { value: "x".repeat(70) }));
  return preview(steps, {}, stack);
};

let github: Awaited<ReturnType<typeof startGithub>>;
let waitedMs: number;
beforeEach(async () => {
  github = await startGithub();
  waitedMs = 0;
  jest.spyOn(time, "now").mockImplementation(() => Date.now() + waitedMs);
  jest.spyOn(time, "sleep").mockImplementation(async (ms) => void (waitedMs += ms));
});
afterEach(async () => {
  jest.restoreAllMocks();
  await github.close();
});

async function comment(content: string, env = {}, args: string[] = []) {
  const files = { GITHUB_STEP_SUMMARY: file("summary.md", ""), GITHUB_OUTPUT: file("output", "") };
  const outcome = await from(content, ["--comment", ...args], { ...github.env, ...files, ...env });
  const [summary, output] = Object.values(files).map((path) => readFileSync(path, "utf8"));
  return { ...outcome, summary, output };
}
const verdicts = () => github.comments.map(({ body }) => read(body).verdict);
const writes = () => github.requests.filter((request) => /^(POST|PATCH).*comments/.test(request));

test("one comment follows the pull request through changes, a failure and no changes", async () => {
  expect(await comment(preview())).toMatchObject({ code: 0, output: "result=unchanged\n" });
  expect(verdicts()).toEqual([]);
  expect(await comment(creating(1))).toMatchObject({ code: 0, output: "result=changes\n" });
  expect(verdicts()).toEqual(["🟡 shop/prod: 1 to create"]);
  expect(await comment(preview([], failure("broken")))).toMatchObject({ code: 1, output: "result=failed\n" });
  expect(verdicts()).toEqual(["❌ shop/prod: Preview failed"]);
  const { summary } = await comment(preview());
  expect(verdicts()).toEqual(["✅ shop/prod: No changes"]);
  expect(summary.trim()).toBe(github.comments[0].body.trim());
  await comment(preview());
  expect(writes()).toHaveLength(3);
});

test("each stack has its own comment", async () => {
  for (const content of [creating(1), creating(1, "prod2"), creating(2)]) await comment(content);
  expect(verdicts()).toEqual(["🟡 shop/prod: 2 to create", "🟡 shop/prod2: 1 to create"]);
});

test.each([
  ["workflow-token", BOT],
  ["app-token", "deploy-app[bot]"],
  ["personal-token", "deploy-account"],
])("%s finds its own comment on the third page, and no copy of it", async (GITHUB_TOKEN, login) => {
  const earlier = commentOn(creating(1));
  for (const other of ["other-account", "other-app[bot]", null]) github.add(other, earlier);
  github.add(login, `> ${earlier}`);
  for (let count = 0; count < 230; count++) github.add("other-account", "Looks good");
  const own = github.add(login, earlier.replaceAll("\n", "\r\n"));
  await comment(creating(2), { GITHUB_TOKEN });
  expect(writes()).toEqual([`PATCH /api/v3/repos/example/shop/issues/comments/${own.id}`]);
});

test("without GraphQL, an app's token is taken for the workflow's", async () => {
  github.intercept = (request) => (request.includes("graphql") ? [404, { message: "Not Found" }] : undefined);
  for (const count of [1, 2]) await comment(creating(count));
  expect(verdicts()).toEqual(["🟡 shop/prod: 2 to create"]);
});

test("a failure that cannot name its stack still replaces the project's comment, and is replaced in turn", async () => {
  file("Pulumi.yaml", "name: shop");
  const verdictsAfter = async (content: string) => {
    await comment(content, {}, ["--cwd", folder()]);
    return verdicts();
  };
  expect(await verdictsAfter("error: not logged in")).toEqual(["❌ shop: Preview failed"]);
  expect(await verdictsAfter(creating(1))).toEqual(["🟡 shop/prod: 1 to create"]);
  expect(await verdictsAfter("error: not logged in")).toEqual(["❌ shop: Preview failed"]);
  expect(await verdictsAfter(creating(1, "dev"))).toEqual(["❌ shop: Preview failed", "🟡 shop/dev: 1 to create"]);
});

test("the pull request and its own commit are read from the event", async () => {
  const event = file("event.json", JSON.stringify({ pull_request: { number: 7, head: { sha: "abc1234def" } } }));
  await comment(creating(1), { GITHUB_REF: "refs/heads/main", GITHUB_SHA: "0000000", GITHUB_EVENT_PATH: event });
  const runUrl = `${github.env.GITHUB_SERVER_URL}/example/shop/actions/runs/99`;
  expect(github.comments[0].body).toContain(`Commit \`abc1234\` · [Workflow run](${runUrl})`);
});

test("a run without a pull request writes only the summary", async () => {
  const { code, summary } = await comment(creating(1), { GITHUB_REF: "refs/heads/main" }, ["--fail-on", "changes"]);
  expect([code, github.requests, read(summary).verdict]).toEqual([3, [], "🟡 shop/prod: 1 to create"]);
});

test.each([
  ["read-only-token", "pull-requests: write"],
  ["expired-token", "does not accept the token"],
  ["", "GITHUB_TOKEN is not set"],
])("the token %j falls back on the summary, with a notice", async (GITHUB_TOKEN, cause) => {
  const { code, stderr, summary } = await comment(creating(1), { GITHUB_TOKEN });
  expect([code, verdicts(), read(summary).verdict]).toEqual([0, [], "🟡 shop/prod: 1 to create"]);
  expect(stderr).toMatch(/^::notice title=pulumi-hostkit::No comment was written/);
  expect(summary).toContain(cause);
  expect((await comment(creating(1), { GITHUB_TOKEN, GITHUB_STEP_SUMMARY: "" })).code).toBe(1);
});

test("a long plan is cut for the comment and whole in the summary, and cut further if GitHub refuses it", async () => {
  const { summary } = await comment(creating(600));
  expect([writes().length, summary.includes("left out")]).toEqual([1, false]);
  expect(github.comments[0].body).toMatch(/left out to fit.*\[job summary\]/);
  github.longestBody = 20_000;
  expect((await comment(creating(601))).code).toBe(0);
  expect(verdicts()).toEqual(["🟡 shop/prod: 601 to create"]);
});

test("a lost reply makes no second comment", async () => {
  github.intercept = (request) => (/^POST.*comments/.test(request) ? "lose the reply" : undefined);
  expect((await comment(creating(1))).code).toBe(0);
  expect(verdicts()).toHaveLength(1);
});

test("a comment that is deleted meanwhile is made again", async () => {
  await comment(creating(1));
  github.intercept = (request) => void (request.startsWith("PATCH") && github.comments.pop());
  await comment(creating(2));
  expect(verdicts()).toEqual(["🟡 shop/prod: 2 to create"]);
});

test("a rate limit is waited out, and not taken for a missing permission", async () => {
  const limited = { message: "You have exceeded a secondary rate limit." };
  github.intercept = () => (waitedMs < 29_000 ? [403, limited, { "retry-after": "30" }] : undefined);
  await comment(creating(1));
  expect([verdicts().length, github.requests.length]).toEqual([1, 3]);
});

test("an outage fails the run, since an old verdict may still stand", async () => {
  github.intercept = () => [502, { message: "Server Error with workflow-token" }];
  const { code, stderr, summary } = await comment(creating(1));
  expect([code, read(summary).verdict]).toEqual([1, "🟡 shop/prod: 1 to create"]);
  expect(stderr).toMatch(/^::error .*an earlier one may still stand.*Server Error with \[secret\]/);
});
