import { spawn, spawnSync } from "node:child_process";
import { readdirSync, readlinkSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { textOfScript } from "../../../../resources/baota/server/script";
import { filesIn, sourceMaker } from "../../../support/baota";

const source = sourceMaker();
/** A version manager's shim is slow to start, so it is passed only once. */
const python = String(spawnSync("python3", ["-c", "import sys; print(sys.executable)"]).stdout).trim();
/** This machine has no user www, so the program stays whoever runs the tests. */
const AS_OURSELVES = "import os, pwd; pwd.getpwnam = lambda _: pwd.getpwuid(os.getuid())\n";

function actionsOn(shared: string) {
  const scratch = source();
  return (action: string, input?: Buffer) => {
    const program = AS_OURSELVES + textOfScript("backups/shared-data.py");
    return spawnSync(python, ["-c", program, action, shared, scratch, "public/uploads", "data"], { input });
  };
}

/** An entry is a file's name, or `name>target` for a link. */
function tarOf(entries: string[]) {
  const program = `import sys, tarfile
with tarfile.open(fileobj=sys.stdout.buffer, mode="w|") as archive:
  for name, _, target in (entry.partition(">") for entry in sys.argv[1:]):
    entry = tarfile.TarInfo(name)
    if target: entry.type, entry.linkname = tarfile.SYMTYPE, target
    archive.addfile(entry)`;
  return spawnSync(python, ["-c", program, ...entries]).stdout;
}

(process.platform === "linux" ? describe : describe.skip)("shared data", () => {
  test("comes back as it was packed, also for an SQLite connection that stays open", async () => {
    const shared = source({ "public/uploads/a/图.txt": "one", "data/": "", "unshared.txt": "old" });
    symlinkSync("a", join(shared, "public/uploads/link"));
    const session = `import sqlite3, sys
connection = sqlite3.connect(sys.argv[1], isolation_level=None)
for line in sys.stdin: print([connection.execute(sql).fetchall() for sql in line.split(";")][-1], flush=True)`;
    const application = spawn(python, ["-c", session, join(shared, "data/app.db")]);
    // A reply and its line end may arrive apart.
    const replies = createInterface({ input: application.stdout })[Symbol.asyncIterator]();
    const ask = async (sql: string) => {
      application.stdin.write(`${sql}\n`);
      return (await replies.next()).value;
    };
    try {
      await ask("pragma journal_mode=wal; create table t(x); insert into t values(1)");
      const act = actionsOn(shared);
      const archive = act("pack").stdout;
      await ask("insert into t values(2)");
      rmSync(join(shared, "public/uploads"), { recursive: true });
      writeFileSync(join(shared, "data/later.txt"), "");
      writeFileSync(join(shared, "unshared.txt"), "new");

      expect([act("unpack", archive), act("apply")].map(({ stderr }) => String(stderr))).toEqual(["", ""]);
      expect(await ask("select x from t")).toBe("[(1,)]");
      expect(readdirSync(join(shared, "data"))).toEqual(["app.db", "app.db-shm", "app.db-wal"]);
      expect(filesIn(shared)).toMatchObject({ "public/uploads/a/图.txt": "one", "unshared.txt": "new" });
      expect(readlinkSync(join(shared, "public/uploads/link"))).toBe("a");
    } finally {
      application.kill();
    }
  });

  test.each([
    [["data/../../x"], "leaves the shared folder"],
    [["public/index.php"], "shares only public/uploads, data"],
    [["data/link>..", "data/link/x"], "passes through a link"],
    [[], "has none of"],
  ])("is not unpacked from an archive of %j", (entries, reason) => {
    const { status, stderr } = actionsOn(source())("unpack", tarOf(entries));
    expect([status, String(stderr)]).toEqual([1, expect.stringContaining(reason)]);
  });
});
