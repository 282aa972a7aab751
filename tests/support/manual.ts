import { readFileSync } from "node:fs";
import { join } from "node:path";

/** The options, flags and commands in the first column of the table in docs/pulumi.md. */
export function pulumiFeatures() {
  return readFileSync(join(__dirname, "..", "..", "docs", "pulumi.md"), "utf8")
    .match(/^\| [^*|][^|]+/gm)
    .flatMap((cell) => cell.split("`").filter((_, index) => index % 2 === 1));
}
