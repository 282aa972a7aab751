import { readFileSync, symlinkSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { crc32, deflateRawSync } from "node:zlib";
import { withAdditions } from "../../../provider/bundle/additions";
import { readBundle } from "../../../provider/bundle/bundle";
import { SourceEntries } from "../../../provider/bundle/source";
import { sourceMaker } from "../../support/baota";

const source = sourceMaker();
async function read(path, chosen = {}) {
  const options = { exclude: [], documentRoot: "", files: {}, shared: [], hasCommands: false, ...chosen };
  return withAdditions(await readBundle(path, options), options);
}
const pathsIn = async (path, options?) => [...(await read(path, options)).manifest.keys()].sort();
const hashOf = async (path) => (await read(path)).content.hash;

/** A zip with unmarked names: text as Unix writes it, or raw bytes as Windows does. */
function zipOf(entries: [name: string | Buffer, content: string, mode?: number][]) {
  const [body, directory] = [[], []];
  const numbers = (...pairs) =>
    Buffer.concat(pairs.map(([size, value]) => Buffer.from(BigUint64Array.of(BigInt(value)).buffer, 0, size)));
  for (const [spelt, content, mode = 0] of entries) {
    const [name, packed] = [Buffer.from(spelt), deflateRawSync(content)];
    const common = numbers(
      [2, 20],
      [2, 0],
      [2, 8],
      [4, 0],
      [4, crc32(content)],
      [4, packed.length],
      [4, Buffer.byteLength(content)],
      [2, name.length],
      [2, 0],
    );
    directory.push(
      numbers([4, 0x02014b50], [2, Buffer.isBuffer(spelt) ? 20 : 0x314]),
      common,
      numbers([6, 0], [4, mode * 65536], [4, Buffer.concat(body).length]),
      name,
    );
    body.push(numbers([4, 0x04034b50]), common, name, packed);
  }
  const [data, listing] = [Buffer.concat(body), Buffer.concat(directory)];
  const end = numbers(
    [4, 0x06054b50],
    [4, 0],
    [2, entries.length],
    [2, entries.length],
    [4, listing.length],
    [4, data.length],
    [2, 0],
  );
  return join(source({ "site.zip": Buffer.concat([data, listing, end]) }), "site.zip");
}

const files = { "index.html": "home", "图片/my photo.txt": "photo", "café.txt": "menu", ".htaccess": "rules" };

test("content alone decides: not times, the place, litter or the way a name is composed", async () => {
  const other = source({ ...files, ".git/config": "x", "图片/.DS_Store": "x" });
  utimesSync(join(other, "index.html"), 1, 1);
  const decomposed = source(
    Object.fromEntries(Object.entries(files).map(([path, text]) => [path.normalize("NFD"), text])),
  );
  const hash = await hashOf(source(files));
  expect([await hashOf(other), await hashOf(decomposed)]).toEqual([hash, hash]);
  for (const change of [{ "index.html": "homE" }, { "empty/": "" }])
    expect(await hashOf(source({ ...files, ...change }))).not.toBe(hash);
});

test("zips from Windows and macOS, wrapped or not, equal the folder", async () => {
  const gbk = Buffer.concat([Buffer.from("cdbcc6ac", "hex"), Buffer.from("\\my photo.txt")]);
  const windows = zipOf([
    ["index.html", "home"],
    [gbk, "photo"],
    ["café.txt", "menu"],
    [".htaccess", "rules"],
  ]);
  const mac = zipOf([
    ["dist/", ""],
    ["__MACOSX/dist/._index.html", "x"],
    ...Object.entries(files).map(([path, text]): [string, string] => [`dist/${path.normalize("NFD")}`, text]),
  ]);
  const hash = await hashOf(source(files));
  expect([await hashOf(windows), await hashOf(mac)]).toEqual([hash, hash]);
});

test("a lone folder that is the document root is not a wrapper", async () => {
  expect(await pathsIn(zipOf([["public/index.php", "x"]]), { documentRoot: "public" })).toEqual([
    "public",
    "public/index.php",
  ]);
});

test("names that frameworks use are fine", async () => {
  const folder = source({ "app/(shop)/[id]/$slug.js": "x", "docs/Q&A.html": "x", "file (1).pdf": "x" });
  expect(await pathsIn(folder)).toEqual(expect.arrayContaining(["app/(shop)/[id]/$slug.js", "docs/Q&A.html"]));
});

test("a link stays a link, in a folder or a zip, and one written with an absolute target becomes relative", async () => {
  const [relative, absolute] = [0, 1].map(() => source({ "public/index.php": "x", "storage/a": "x" }));
  symlinkSync("../storage", join(relative, "public/storage"));
  symlinkSync(join(absolute, "storage"), join(absolute, "public/storage"));
  const zip = zipOf([
    ["public/index.php", "x"],
    ["storage/a", "x"],
    ["public/storage", "../storage", 0o120777],
  ]);
  const { manifest, content } = await read(relative);
  expect([manifest.get("public/storage").link, content.links, content.files]).toEqual(["../storage", 1, 2]);
  expect([await hashOf(absolute), await hashOf(zip)]).toEqual([content.hash, content.hash]);
});

test("a link may lead to what the server provides, and one on the way to the document root is a copy", async () => {
  const toShared = withLink("../storage/public");
  expect(await pathsIn(toShared, { shared: ["storage"] })).toContain("a/link");
  expect(await pathsIn(toShared, { hasCommands: true })).toContain("a/link");
  const folder = withLink("index.html");
  symlinkSync("a", join(folder, "web"));
  const bundle = await read(folder, { documentRoot: "web" });
  expect([bundle.manifest.get("web/link").link, String([...(bundle.read("web/index.html") as Buffer[])])]).toEqual([
    "../a/index.html",
    "x",
  ]);
});

function withLink(target: string) {
  const folder = source({ "a/index.html": "x" });
  symlinkSync(target, join(folder, "a", "link"));
  return folder;
}

function corrupt(damage: (zip: Buffer) => Buffer) {
  const file = zipOf([
    ["index.html", "hello hello"],
    ["b.txt", "b"],
  ]);
  writeFileSync(file, damage(readFileSync(file)));
  return file;
}

function huge() {
  const folder = source({ "video.bin": "" });
  truncateSync(join(folder, "video.bin"), 3_000_000_001);
  return folder;
}

test.each([
  [() => join(source(), "dist"), /does not exist at .*dist/],
  [() => source({ "empty/": "", ".git/HEAD": "x" }), /has no files/],
  [() => source({ "$(reboot).txt": "x" }), /"\$\(reboot\).txt".*root shell/],
  [() => source({ "deep/a;b": "x" }), /"deep\/a;b".*root shell/],
  [() => source({ "v1./x": "x" }), /ends in a dot/],
  [() => withLink(source({ secret: "x" })), /"a\/link".*leads out of the source/],
  [() => withLink("../.."), /"a\/link".*leads out of the source/],
  [() => withLink("link"), /loop of links/],
  [
    () =>
      zipOf([
        ["ok", "x"],
        ["here", ".", 0o120777],
        ["out", "here/../x", 0o120777],
      ]),
    /"out".*leads out of the source/,
  ],
  [() => withLink("nowhere"), /link to nothing/],
  [
    () =>
      zipOf([
        ["ok", "x"],
        ["../evil", "x"],
      ]),
    /"..\/evil".*outside/,
  ],
  [() => zipOf([["C:\\evil", "x"]]), /outside/],
  [
    () =>
      zipOf([
        ["a", "x"],
        ["a/b", "x"],
      ]),
    /"a".*twice/,
  ],
  [
    () =>
      zipOf([
        ["ok", "x"],
        ["link", "/etc/passwd", 0o120777],
      ]),
    /"link".*leads out of the source/,
  ],
  [() => zipOf([[Buffer.from("caf\x82s.txt", "latin1"), "x"]]), /unknown code page/],
  [() => corrupt((zip) => zip.subarray(0, 60)), /whole zip file/],
  [() => corrupt((zip) => zip.fill(7, 42, 44)), /"index.html".*corrupt/],
  [huge, /limit of 3 GB/],
])("a bad source is refused, naming the cause (%#)", (make, reason) => expect(read(make())).rejects.toThrow(reason));

test("counting stops at the limit of entries", () => {
  const listing = new SourceEntries();
  expect(() => {
    for (let index = 0; ; index++) listing.add(`file-${index}`, 0);
  }).toThrow("more than the limit of 200,000");
  expect(listing.sizes.size).toBe(200_001);
});
