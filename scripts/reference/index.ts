// `npm run docs` writes docs/reference. With `--check`, it only fails if that is stale.
// Either way it fails for a resource without an example, and for an example that does not compile.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { displayType } from "../../provider/declaration/values";
import { declarationsOf, VENDORS } from "../../resources/registry";
import { publicSurface } from "./comments";
import { exampleErrors } from "./examples";
import { indexPage, resourcePage, vendorPage } from "./pages";

const root = join(__dirname, "..", "..");
const folder = join(root, "docs", "reference");

execFileSync(process.execPath, [join(root, "scripts", "ready.mjs")], { stdio: "inherit" });
const surface = publicSurface(root);

const pages = new Map([["README.md", indexPage(VENDORS, declarationsOf())]]);
for (const vendor of VENDORS) pages.set(`${vendor}.md`, vendorPage(vendor, surface));
for (const declaration of declarationsOf()) {
  const exported = surface.find(({ path }) => path === displayType(declaration.type));
  if (!exported) throw new Error(`${declaration.type} is declared but not exported`);
  pages.set(`${exported.path}.md`, resourcePage(declaration, exported));
}

const errors = exampleErrors(root, surface);
if (errors) {
  console.error(`An @example does not compile. Its lines are counted as on its reference page.\n${errors}`);
  process.exitCode = 1;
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
