// Each task must leave the same behind as a script and as calls.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { waitFor } from "../../../../provider/apply/waiter";
import { FOLDER } from "../../../../provider/bundle/manifest";
import { BaotaClient } from "../../../../provider/clients/baota";
import { time } from "../../../../provider/http/time";
import { RemoteFiles } from "../../../../resources/baota/files/remote-files";
import {
  filling,
  linking,
  removing,
  renaming,
  restricting,
  writing,
} from "../../../../resources/baota/server/file-tasks";
import { RemoteScan } from "../../../../resources/baota/server/scan";
import { Shell } from "../../../../resources/baota/server/shell";
import { runTasks } from "../../../../resources/baota/server/tasks";
import { describeWithCommands } from "../../../support/baota";
import { worldForEachTest } from "../../../support/world";

const world = worldForEachTest();
const SEED = { "a/one.txt": "1", "a/deep/two.txt": "2", "b/one.txt": "theirs", "top.txt": "top" };

async function bothWays(taskAt, resultOf = undefined) {
  const { baota } = world.sandbox;
  const api = new BaotaClient({ baseUrl: baota.endpoint.url, apiKey: baota.state.apiKey });
  const operation = { deadline: time.now() + 3_600_000, secrets: [], writes: 0, progress() {}, warn() {} };
  const files = new RemoteFiles(api);
  const shell = new Shell(api, files, { waitFor: waitFor.bind(null, operation) } as never, "/www/backup/test/jobs");
  const treeAt = async (root) =>
    Object.fromEntries(
      [...(await files.walk(root))].map(([path, { folder, link, mode }]) => [
        path,
        link ??
          (folder ? "/" : `${readFileSync(baota.realPath(`${root}/${path}`))}${mode === "600" ? ", private" : ""}`),
      ]),
    );
  const results = [];
  for (const way of ["script", "calls"]) {
    const root = `/www/wwwroot/${way}`;
    for (const [path, content] of Object.entries(SEED)) baota.writeFile(`${root}/${path}`, content, { owner: "www" });
    const task = taskAt(root);
    await (way === "script" ? runTasks(shell, "the task", [task]) : task.byCalls(files));
    results.push(await (resultOf ? resultOf(task, files) : treeAt(root)));
  }
  await api.close();
  expect(shell.used).toHaveLength(1);
  expect(results[0]).toEqual(results[1]);
  return results[0];
}

describeWithCommands("a task does the same as a script and as calls", () => {
  test.each([
    ["writing", (root) => writing(`${root}/top.txt`, "it's $new\n"), { "top.txt": "it's $new\n" }],
    ["renaming", (root) => renaming(`${root}/a`, `${root}/c`), { "c/deep/two.txt": "2", a: undefined }],
    ["removing", (root) => removing([`${root}/a`], (path, files) => files.remove(path, "folder")), { a: undefined }],
    ["restricting", (root) => restricting([`${root}/top.txt`], "www", "600"), { "top.txt": "top, private" }],
    [
      "linking",
      (root) => linking(root, [["b/up", "../top.txt"]], "/www/backup/test/links.zip"),
      { "b/up": "../top.txt" },
    ],
    ["filling", (root) => filling(`${root}/a`, `${root}/b`), { "b/one.txt": "theirs", "b/deep/two.txt": "2" }],
    ["filling a new folder", (root) => filling(`${root}/a`, `${root}/c/d`), { "c/d/one.txt": "1" }],
    ["filling from nothing", (root) => filling(`${root}/none`, `${root}/c`), { c: undefined, "top.txt": "top" }],
  ])("%s", async (_name, taskAt, expected) => {
    const tree = await bothWays(taskAt);
    expect(Object.keys(expected).map((path) => tree[path])).toEqual(Object.values(expected));
  });

  test("scanning", async () => {
    const item = (text) => ({ size: text.length, sha1: createHash("sha1").update(text).digest("hex") });
    const manifest = new Map(
      Object.entries({ a: FOLDER, "a/one.txt": item("1"), "top.txt": item("TOP"), gone: item("") }),
    );
    const found = await bothWays(
      (root) => new RemoteScan(root, manifest),
      async (scan, files) => [[...scan.tree.keys()].sort(), await scan.changed(files, () => true)],
    );
    expect(found).toEqual([["a", "a/deep", "a/one.txt", "b", "top.txt"], ["top.txt"]]);
  });
});
