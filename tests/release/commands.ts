import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { checkout } from "../support/real-engine";

const help = (...command: string[]) =>
  execFileSync(process.execPath, [join(checkout, "bin", "pulumi-hostkit.js"), ...command, "--help"]).toString();

/** Each command with each of its flags, such as `doctor --json`, as the help lists them. */
export function commandFlags() {
  const commands = help().match(/(?<=^ {2})[a-z]+/gm);
  return commands.flatMap((command) =>
    help(command)
      .match(/(?<=^ +(-\w, )?)--?[\w-]+/gm)
      .map((flag) => `${command} ${flag}`),
  );
}
