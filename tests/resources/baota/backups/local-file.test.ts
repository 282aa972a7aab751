import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { checkArchive, textOfDump } from "../../../../resources/baota/backups/local-file";
import { sourceMaker } from "../../../support/baota";

const source = sourceMaker();
const fileWith = (content: string | Buffer) => join(source({ backup: content }), "backup");
const terminal = { progressBar: () => () => undefined } as never;
const SQL = "INSERT INTO t VALUES ('中文');\r\n";
const ZIP = Buffer.from(
  "UEsDBBQAAAAIAOsgmV1YfcwUJAAAACIAAAAFAAAAYS5zcWzz9At2DQpR8PQL8VcoUQhz9Al1DVbQUH+yY+2zae3qmta8XABQSwMEFAAAAAgA6yCZXQAAAAACAAAAAAAAAAYAAABSRUFETUUDAFBLAQIUAxQAAAAIAOsgmV1YfcwUJAAAACIAAAAFAAAAAAAAAAAAAACAAQAAAABhLnNxbFBLAQIUAxQAAAAIAOsgmV0AAAAAAgAAAAAAAAAGAAAAAAAAAAAAAACAAUcAAABSRUFETUVQSwUGAAAAAAIAAgBnAAAAbQAAAAAA",
  "base64",
);
const TAR = Buffer.alloc(2048).fill("ustar\0", 257, 263);

async function read(content: string | Buffer) {
  let text = "";
  for await (const chunk of textOfDump(fileWith(content), terminal)) text += chunk;
  return String(Buffer.from(text, "latin1"));
}

test.each([
  ["UTF-8 with a BOM", `\ufeff${SQL}`],
  ["UTF-16", Buffer.from(`\ufeff${SQL}`, "utf16le")],
  ["gzip", gzipSync(SQL)],
  ["a zip with a read-me", ZIP],
])("reads a dump in %s", async (_format, content) => {
  expect(await read(content)).toBe(SQL);
});

test.each([
  ["a cut gzip", gzipSync(SQL).subarray(0, -4), "cut short"],
  ["a cut zip", ZIP.subarray(0, -30), "cut short"],
  ["a tar", gzipSync(TAR), "deployment's name"],
])("refuses %s as a dump", async (_what, content, reason) => {
  await expect(read(content)).rejects.toThrow(reason);
});

test("takes only a whole .tar.gz as shared data", async () => {
  const check = (content: Buffer) => checkArchive(fileWith(content), terminal);
  expect(await check(gzipSync(TAR))).toBe(2048);
  await expect(check(gzipSync(TAR.subarray(0, 1024)))).rejects.toThrow("cut short");
  await expect(check(gzipSync(SQL))).rejects.toThrow("database's name");
});
