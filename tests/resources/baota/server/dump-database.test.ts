import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { dumpScript, remedyFor, restoreCommand } from "../../../../resources/baota/deployment/release/database-dumps";

const ROOT_PASSWORD = 'r00t "#\\$pw';
const DENIED = `echo "mysqldump: Got error: 1045: Access denied for user 'root'@'localhost' when trying to connect" >&2; exit 2`;

let server: string;
beforeEach(() => mkdirSync(join((server = mkdtempSync(join(tmpdir(), "hostkit-dump-"))), "job")));
afterEach(() => rmSync(server, { recursive: true }));

function install(path: string, program: string) {
  mkdirSync(dirname(join(server, path)), { recursive: true });
  writeFileSync(join(server, path), `#!/bin/sh\n${program}\n`, { mode: 0o755 });
}

/** The stand-in for mysqldump notes its arguments and environment, and prints the login that it is given. */
function dump({ help = "", asRoot = "", python = `echo "A notice"; printf '%s\\n' '${ROOT_PASSWORD}'` } = {}) {
  install("panel/pyenv/bin/python", python);
  install(
    "mysql/bin/mysqldump",
    `[ "$1" = --help ] && { echo "${help}"; exit; }
    { echo "$@"; env; } >>'${server}/visible'
    if grep -q 'user="root"' "\${1#*=}"; then :; ${asRoot}
    fi
    cat "\${1#*=}"; echo "-- Dump completed"`,
  );
  const file = join(server, "dumps/shop.sql.gz");
  const input = dumpScript({ name: "shop", username: "shop", password: "own-pw" }, file, server);
  const { status, stdout, stderr } = spawnSync("bash", { cwd: join(server, "job"), input, encoding: "utf8" });
  const [output, visible] = [stdout + stderr, readFileSync(join(server, "visible"), "utf8")];
  expect(output + visible).not.toMatch(/r00t|own-pw/);
  expect(readdirSync(join(server, "job"))).toEqual([]);
  return { status, output, visible, sql: existsSync(file) ? String(gunzipSync(readFileSync(file))) : undefined };
}

// The script needs the server's GNU tools.
if (process.platform === "linux") {
  test("dumps as root, with the password that the panel keeps", () => {
    expect(dump()).toMatchObject({ status: 0, output: "", sql: expect.stringContaining('"r00t \\"#\\\\$pw"') });
  });

  test.each([
    ["--set-gtid-purged=name", true],
    ["--gtid", false],
  ])("leaves GTIDs out if mysqldump can (%s)", (help, passed) => {
    expect(dump({ help }).visible.includes("--set-gtid-purged=OFF")).toBe(passed);
  });

  test.each([
    ["is refused", { asRoot: DENIED }, "Access denied for user 'root'"],
    ["has no password to be had", { python: "exit 1" }, "did not give root's password"],
  ])("dumps as the database's user when root %s", (_case, setUp, reason) => {
    const { status, output, sql } = dump(setUp);
    expect([status, output, sql]).toEqual([0, expect.stringContaining(reason), expect.stringContaining("own-pw")]);
  });

  test("does not try again when root's dump fails for another reason", () => {
    const failed = dump({ asRoot: 'echo "Lost connection" >&2; exit 2' });
    expect(failed).toMatchObject({ status: 2, output: "Lost connection\n", sql: undefined });
  });

  test("the restore command sends the dump, and trusts its functions only meanwhile", () => {
    dump();
    install("mysql/bin/mysql", "cat");
    const input = restoreCommand(join(server, "dumps/shop.sql.gz"), server);
    expect(String(spawnSync("bash", { input }).stdout)).toMatch(/creators=1;[^]*Dump completed[^]*creators=@was;\n$/);
  });
}

test.each([
  ["shop has insufficient privileges to SHOW CREATE PROCEDURE `p`!", "GRANT SHOW_ROUTINE ON *.* TO 'shop'@'localhost'"],
  ["you need (at least one of) the RELOAD privilege(s)", "GRANT RELOAD ON *.* TO 'shop'@'localhost'"],
  ["Access denied for user 'shop'@'localhost' (using password: NO)", "set the password of shop"],
])("%j gets a remedy", (said, remedy) => {
  const advice = remedyFor(`Not as root: no.\n${said}`, "shop");
  expect([advice.includes(remedy), advice.includes("root password")]).toEqual([true, true]);
});
