import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { restoreOf } from "../../../../resources/baota/backups/database";
import { sourceMaker } from "../../../support/baota";

const source = sourceMaker();
const OLD_COPIES = ["restore-1.gz", "restore-2.gz", "restore-3.gz"];

/** The stand-in for mysql notes who sends what. It has a binary log, and fails on the word BAD. */
function restore(sql: string, { dump = 'echo "saved rows -- Dump completed"', savesFirst = true } = {}) {
  const programs = {
    "panel/pyenv/bin/python": "echo root-password",
    "mysql/bin/mysqldump": dump,
    "mysql/bin/mysql": `for last; do :; done
      case $last in SELECT\\ @@*) echo 0; exit;; SELECT*) echo utf8mb4; exit;; --*) last=$(cat);; esac
      echo $(basename -- "$1" .cnf): $last >>../sent
      case $last in *BAD*) echo "ERROR 1064 at line 1" >&2; exit 1;; esac`,
  };
  const server = source({
    ...Object.fromEntries(Object.entries(programs).map(([path, text]) => [path, `#!/bin/sh\n${text}\n`])),
    ...Object.fromEntries(OLD_COPIES.map((name) => [`saved/${name}`, ""])),
    "job/": "",
    "data.gz": gzipSync(sql),
  });
  for (const path of Object.keys(programs)) chmodSync(join(server, path), 0o755);
  const login = { name: "shop", username: "shop", password: "own-password" };
  const { script } = restoreOf(login, { file: join(server, "data.gz"), isOurs: false, savesFirst }, server);
  const { status } = spawnSync("bash", { cwd: join(server, "job"), input: script(join(server, "saved/restore-4.gz")) });
  expect(readdirSync(join(server, "job"))).toEqual([]);
  const sent = existsSync(join(server, "sent")) ? readFileSync(join(server, "sent"), "utf8") : "";
  return { status, sent, saved: readdirSync(join(server, "saved")) };
}

// The script needs the server's GNU tools.
const onLinux = process.platform === "linux" ? test : test.skip;

onLinux("imports as the database's own user, trusts functions only meanwhile, and keeps three copies", () => {
  expect(restore("rows;")).toEqual({
    status: 0,
    sent: expect.stringMatching(/^root: .*creators=1\nown: DROP DATABASE.*\nown: rows;.*\nroot: .*creators=0\n$/),
    saved: [...OLD_COPIES.slice(1), "restore-4.gz"],
  });
});

onLinux("puts the saved dump back when the import fails", () => {
  const sent = expect.stringMatching(/own: BAD.*\nroot: saved rows.*\nroot: .*creators=0\n$/);
  expect(restore("BAD;")).toEqual({ status: 11, sent, saved: OLD_COPIES });
});

onLinux("changes nothing when what is there cannot be saved", () => {
  const sent = expect.not.stringMatching(/own:|creators=1/);
  expect(restore("rows;", { dump: "exit 2" })).toEqual({ status: 12, sent, saved: OLD_COPIES });
});

onLinux("restores over what cannot be saved when told to", () => {
  const sent = expect.stringContaining("own: rows;");
  expect(restore("rows;", { dump: "exit 2", savesFirst: false })).toEqual({ status: 0, sent, saved: OLD_COPIES });
});
