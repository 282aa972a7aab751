import { mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { placeStandIns } from "../../scripts/engine";
import { backendUrl } from "../../scripts/local-stack";

const HOST = "pulumi-language-nodejs";
let root: string;
let host: string;
beforeEach(() => {
  root = mkdtempSync(join(tmpdir(), "hostkit-engine-"));
  mkdirSync(join(root, "bin"));
  writeFileSync((host = join(root, "bin", HOST)), "another host");
});
afterEach(() => rmSync(root, { recursive: true }));

test("a built engine gets the current stand-in as a new file, and only once", () => {
  writeFileSync(join(root, "go.mod"), "");
  const stale = statSync(host).ino;
  placeStandIns(root);
  const { ino } = statSync(host);
  expect(ino).not.toBe(stale);
  expect(readFileSync(host, "utf8")).toBe(readFileSync(join(__dirname, "../../scripts/engine", HOST), "utf8"));
  placeStandIns(root);
  expect(statSync(host).ino).toBe(ino);
});

test("a downloaded engine keeps the official host", () => {
  placeStandIns(root);
  expect(readFileSync(host, "utf8")).toBe("another host");
});

test.each([
  ["C:\\Users\\Ann Lee\\state", "\\", "file://C:/Users/Ann Lee/state"],
  ["/tmp/my state", "/", "file:///tmp/my state"],
])("the backend in %s has a URL that every Pulumi reads", (folder, separator, url) => {
  expect(backendUrl(folder, separator)).toBe(url);
});
