import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { version } from "../../package.json";

const BIN = join(__dirname, "../../bin/pulumi-hostkit.js");

function start(...args) {
  const child = spawn(process.execPath, [BIN, ...args]);
  return { child, exit: once(child, "exit").then(([code]) => code) };
}

async function run(...args) {
  const { child, exit } = start(...args);
  const [stdout, stderr, code] = await Promise.all([text(child.stdout), text(child.stderr), exit]);
  return { stdout, stderr, code };
}

const firstLine = async (child) => (await once(createInterface(child.stdout), "line"))[0];

test("--json gives settings that work until a signal stops it", async () => {
  const { child, exit } = start("sandbox", "--json");
  const health = `${JSON.parse(await firstLine(child)).env.PANELICA_BASE_URL}/health`;
  const reply = await fetch(health).finally(() => child.kill("SIGTERM"));
  expect(reply.status).toBe(200);
  expect(await exit).toBe(0);
  await expect(fetch(health)).rejects.toThrow();
});

test("a shell reads the exports back, punctuation included", async () => {
  const { child, exit } = start("sandbox");
  const output = text(child.stdout);
  await once(child.stderr, "data");
  child.kill("SIGINT");
  expect(await exit).toBe(0);
  const key = execFileSync("sh", ["-c", `${await output}\nprintenv PEBBLEHOST_MULTICRAFT_KEY`], { encoding: "utf8" });
  expect(key).toBe("sandbox#Multi%craft=$Key\n");
});

test("a command gets the settings and its own options, and decides the exit code", async () => {
  const result = await run("sandbox", "--", "sh", "-c", 'echo "$0 $LUNANODE_BASE_URL"; exit 7', "--help");
  expect(result).toEqual({
    code: 7,
    stdout: expect.stringMatching(/^--help http:\/\/127\.0\.0\.1:\d+\/api\/\n$/),
    stderr: "",
  });
});

test("a signal reaches the command", async () => {
  const { child, exit } = start("sandbox", "--", "sh", "-c", "echo up; exec sleep 30");
  await firstLine(child);
  child.kill("SIGTERM");
  expect(await exit).toBe(143);
});

test("prints its version", async () => {
  expect((await run("--version")).stdout).toBe(`${version}\n`);
});

test.each([
  [["sandbx"], 2, 'Unknown command "sandbx"'],
  [["sandbox", "--jsn"], 2, "Unknown option '--jsn'"],
  [["sandbox", "pulumi", "up"], 2, "sandbox -- pulumi up"],
  [["sandbox", "--async-ms", "soon"], 2, "whole number of milliseconds"],
  [["sandbox", "--", "./no-such-program"], 127, "command not found"],
])("explains %j without a stack", async (args, code, message) => {
  const result = await run(...args);
  expect(result).toMatchObject({ code, stderr: expect.stringContaining(message) });
  expect(result.stderr).not.toMatch(/^\s+at /m);
});
