import fc from "fast-check";
import { Rewriter } from "../../../../resources/baota/backups/sql/rewriter";

function rewrite(...chunks: string[]) {
  const rewriter = new Rewriter("dump.sql", "shop");
  return chunks.map((chunk) => rewriter.push(chunk)).join("") + rewriter.end();
}

const TABLE = "CREATE TABLE t (s text);\n";
const ROWS = "INSERT INTO `t` VALUES ('a;\\'b\\\\','it''s; USE other; old.t /* \xff\x00\r\n'),(\"--;\");";
const MYSQLDUMP = `/*M!999999\\- enable the sandbox mode */
-- MariaDB dump 10.19
-- Host: localhost    Database: old
/*!40101 SET @OLD_CHARACTER_SET_CLIENT=@@CHARACTER_SET_CLIENT */;
SET @@SESSION.SQL_LOG_BIN= 0;
SET @@GLOBAL.GTID_PURGED=/*!80000 '+'*/ 'a:1-5,
b:1';
/*!40000 DROP DATABASE IF EXISTS \`old\`*/;
CREATE DATABASE /*!32312 IF NOT EXISTS*/ \`old\` /*!40100 DEFAULT CHARACTER SET utf8mb4 */;
USE \`old\`;
${TABLE}${ROWS} # it's done
ALTER DATABASE \`old\` CHARACTER SET latin1 ;
DELIMITER ;;
/*!50003 CREATE*/ /*!50017 DEFINER=\`root\`@\`%\`*/ /*!50003 TRIGGER g BEFORE INSERT ON t FOR EACH ROW BEGIN -- it's;;
DELETE FROM old.u; END */;;
DELIMITER ;
/*!40101 SET CHARACTER_SET_CLIENT=@OLD_CHARACTER_SET_CLIENT */;
-- Dump completed on 2026-01-01
`;

test("a dump of another name keeps its rows and its line numbers, and loses what only root may do", () => {
  expect(rewrite(MYSQLDUMP)).toBe(`


/*!40101 SET @OLD_CHARACTER_SET_CLIENT=@@CHARACTER_SET_CLIENT */;






${TABLE}${ROWS}
ALTER DATABASE \`shop\` CHARACTER SET latin1 ;
DELIMITER ;;
/*!50003 CREATE*/ /*!50017 */ /*!50003 TRIGGER g BEFORE INSERT ON t FOR EACH ROW BEGIN -- it's;;
DELETE FROM \`shop\`.u; END */;;
DELIMITER ;
/*!40101 SET CHARACTER_SET_CLIENT=@OLD_CHARACTER_SET_CLIENT */;


`);
});

test("the result does not depend on where the chunks end", () => {
  const whole = rewrite(MYSQLDUMP);
  expect(rewrite(...MYSQLDUMP)).toBe(whole);
  const sameWhenCut = fc.property(fc.array(fc.nat(MYSQLDUMP.length)), (cuts) => {
    const starts = [0, ...cuts.sort((a, b) => a - b)];
    return rewrite(...starts.map((start, at) => MYSQLDUMP.slice(start, starts[at + 1]))) === whole;
  });
  fc.assert(sameWhenCut, { seed: 1, numRuns: 100 });
});

test("a dump that is cut anywhere before its last line is refused", () => {
  for (let end = 0; end < MYSQLDUMP.indexOf("completed"); end++)
    expect(() => rewrite(MYSQLDUMP.slice(0, end))).toThrow(/cut short|empty|not a MySQL dump|another database/);
});

test("a long statement is passed on before it ends", () => {
  const rewriter = new Rewriter("dump.sql", "shop");
  const chunks = [`${TABLE}INSERT INTO t VALUES ('`, ...Array(40).fill("a;\\'".repeat(16384))];
  const early = chunks.map((chunk) => rewriter.push(chunk)).join("");
  expect(early.length).toBeGreaterThan(2e6);
  expect(early + rewriter.push("');") + rewriter.end() === `${chunks.join("")}');\n`).toBe(true);
});

test.each([
  ["INSERT INTO old.t VALUES (1.5, 'old.t');", "INSERT INTO `shop`.t VALUES (1.5, 'old.t');"],
  [
    "CREATE VIEW v AS SELECT `old`.`t`.`s`, old.f() FROM a, old.t;",
    "CREATE VIEW v AS SELECT `shop`.`t`.`s`, `shop`.f() FROM a, `shop`.t;",
  ],
  ["CREATE VIEW v AS SELECT old.id FROM old.old;", "CREATE VIEW v AS SELECT old.id FROM `shop`.old;"],
  ["CREATE DEFINER='a'@'b' PROCEDURE p() SELECT 'DEFINER=a@b';", "CREATE  PROCEDURE p() SELECT 'DEFINER=a@b';"],
  ["SET NAMES gbk; INSERT INTO t VALUES ('\xd5\\');", "SET NAMES gbk;INSERT INTO t VALUES ('\xd5\\');"],
  ["DELIMITER $$\r\nDO 1; DO 2$$\r\nDELIMITER ;\r\n", "DELIMITER $$\nDO 1; DO 2$$\nDELIMITER ;"],
])("rewrites %j", (sql, rewritten) => {
  expect(rewrite(`USE old;${TABLE}${sql}`).trim()).toBe(TABLE + rewritten);
});

test.each([
  ["-- nothing\n", "is empty"],
  ["<html><body>Log in&nbsp;</body>", "not a MySQL dump"],
  ["INSERT INTO t VALUES (1);", "creates no table"],
  [`START TRANSACTION;${TABLE}`, "no COMMIT"],
  [`${TABLE}INSERT INTO t VALUES (1)`, "middle of a statement"],
  [`${TABLE}GRANT ALL ON *.* TO a;`, "users or settings, in line 2"],
  [`USE a;${TABLE}USE b;`, "another database, b, by line 2"],
  [`USE a;${TABLE}USE shop;`, "another database, shop"],
  [`USE mysql;${TABLE}`, "another database, mysql"],
  [`${TABLE}DROP DATABASE b;`, "another database, b"],
  [`${TABLE}INSERT IGNORE INTO \`b\`.\`t\` VALUES (1);`, "another database, b"],
  [`DELETE FROM b.t;${TABLE}`, "another database, b"],
  [`USE a;${TABLE}DROP TABLE IF EXISTS t, b.t;`, "another database, b"],
  [`USE a;${TABLE}ALTER TABLE t RENAME TO b.t;`, "another database, b"],
  [`USE a;${TABLE}/*!40000 TRUNCATE b.t */;`, "another database, b"],
])("refuses %j", (sql, reason) => {
  expect(() => rewrite(sql)).toThrow(reason);
});
