import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { ZipWriter } from "../../provider/bundle/zip-writer";
import { sourceMaker } from "../support/baota";

const source = sourceMaker();

test("Python's zipfile accepts what we write, past 65,535 entries", async () => {
  const file = join(source(), "out.zip");
  const zip = new ZipWriter(file, 1_800_000_000);
  const large = Buffer.alloc(3_000_000, "text ");
  await zip.addFile("图 large.txt", large.length, [large]);
  await zip.addFile("empty", 0, []);
  for (let index = 0; index < 65_535; index++) zip.addFolder(String(index));
  zip.finish();
  zip.close();
  const script =
    "import sys,zipfile; z=zipfile.ZipFile(sys.argv[1]); n=z.namelist(); print(len(n), len(z.read(n[0])), len(z.read(n[1])), n[0] == sys.argv[2])";
  expect(execFileSync("python3", ["-c", script, file, "图 large.txt"]).toString().trim()).toBe("65537 3000000 0 True");
});
