// The folders under tests/fixtures/releases, one for each released version.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { checkout } from "../support/real-engine";

const releases = join(checkout, "tests", "fixtures", "releases");
/** Stands for this machine's path, in a deployment's `source`. */
const CHECKOUT = "<checkout>";
const escaped = JSON.stringify(checkout).slice(1, -1);

export const releasedVersions = () => readdirSync(releases);
export const fixturePath = (version: string, name = "") => join(releases, version, name);

export function readFixture(version: string, name: string) {
  return JSON.parse(readFileSync(fixturePath(version, `${name}.json`), "utf8").replaceAll(CHECKOUT, escaped));
}

export function writeFixture(version: string, name: string, value: unknown) {
  mkdirSync(fixturePath(version), { recursive: true });
  const text = JSON.stringify(value, undefined, 1).replaceAll(escaped, CHECKOUT);
  writeFileSync(fixturePath(version, `${name}.json`), `${text}\n`);
}
