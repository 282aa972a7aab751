// `npm run docs` writes docs/reference. With `--check`, it only fails if that is stale.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { displayType } from "../../provider/declaration/values";
import { declarationsOf, VENDORS } from "../../resources/registry";
import { publicSurface } from "./comments";
import { indexPage, resourcePage, vendorPage } from "./pages";

const root = join(__dirname, "..", "..");
const folder = join(root, "docs", "reference");
const surface = publicSurface(root);

const pages = new Map([["README.md", indexPage(VENDORS, declarationsOf())]]);
for (const vendor of VENDORS) pages.set(`${vendor}.md`, vendorPage(vendor, surface));
for (const declaration of declarationsOf()) {
  const exported = surface.find(({ path }) => path === displayType(declaration.type));
  if (!exported) throw new Error(`${declaration.type} is declared but not exported`);
  pages.set(`${exported.path}.md`, resourcePage(declaration, exported));
}

if (process.argv.includes("--check")) {
  const onDisk = (name: string): string | undefined =>
    existsSync(join(folder, name)) ? readFileSync(join(folder, name), "utf8") : undefined;
  const stale = [...new Set([...pages.keys(), ...readdirSync(folder)])].filter(
    (name) => pages.get(name) !== onDisk(name),
  );
  if (stale.length > 0) {
    console.error(`docs/reference is stale (${stale.join(", ")}). Run \`npm run docs\`.`);
    process.exitCode = 1;
  }
} else {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of pages) writeFileSync(join(folder, name), text);
}
