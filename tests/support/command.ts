import { main } from "../../cli/main";

/** Runs the command line in this process, with nothing but `env` in the environment. */
export async function hostkit(env: Record<string, string>, ...argv: string[]) {
  const original = process.env;
  const printed = { stdout: "", stderr: "" };
  const spies = [
    jest.spyOn(console, "log").mockImplementation((text = "") => void (printed.stdout += `${text}\n`)),
    jest.spyOn(console, "error").mockImplementation((text = "") => void (printed.stderr += `${text}\n`)),
    jest.spyOn(process.stdout, "write").mockImplementation((text) => Boolean((printed.stdout += text))),
  ];
  process.env = { ...env };
  try {
    await main(argv);
    return { code: process.exitCode, ...printed };
  } finally {
    process.env = original;
    process.exitCode = 0;
    for (const spy of spies) spy.mockRestore();
  }
}
