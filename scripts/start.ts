// `npm start`: the root stack's whole life, against the sandbox.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { request } from "undici";
import { startSandbox } from "../sandbox";
import { engineFolder } from "./engine";
import { LocalStack } from "./local-stack";

function announce(step: string): void {
  console.log(`\n=== ${step}\n`);
}

async function printComment({ project, env }: LocalStack): Promise<void> {
  const command = join(project, "bin", "pulumi-hostkit.js");
  const child = spawn(process.execPath, [command, "preview"], { cwd: project, env, stdio: "inherit" });
  const [code] = await once(child, "close");
  if (code !== 0) throw new Error("pulumi-hostkit preview failed.");
}

async function tour(stack: LocalStack): Promise<void> {
  announce("pulumi up");
  await stack.must(["up", "--yes", "--skip-preview"], { show: true });

  announce("The page that the deployed site now serves");
  const { body } = await request(stack.env.BAOTA_WEB_URL ?? "", { headers: { host: "shop.example.com" }, reset: true });
  console.log(await body.text());

  announce("One edit, a larger plan for the VM, and the comment that its pull request would get");
  await stack.must(["config", "set", "plan", "m.4"]);
  await printComment(stack);

  announce("pulumi destroy");
  await stack.must(["destroy", "--yes", "--skip-preview"], { show: true });
}

async function main(): Promise<void> {
  await engineFolder();
  const sandbox = await startSandbox();
  let stack: LocalStack | undefined;
  try {
    stack = await LocalStack.create(join(__dirname, ".."), sandbox.env);
    for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => stack?.kill());
    await tour(stack);
    announce("Done. That was the real Pulumi engine and simulated vendors; nothing is left running.");
  } finally {
    stack?.dispose();
    await sandbox.close();
  }
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
