// Everything that the simulators hold, the files on Baota's server included.
import { isUtf8 } from "node:buffer";
import { lstatSync, lutimesSync, readFileSync } from "node:fs";
import { dialectChoices, type Sandbox } from "../../sandbox";
import { decodeInto, encode } from "./objects";

const SERVER = "/www";

const statesOf = (sandbox: Sandbox) => ({
  ...Object.fromEntries(Object.keys(dialectChoices).map((simulator) => [simulator, sandbox[simulator].state])),
  catalog: sandbox.lunanode.catalog,
});

export async function saveVendors(sandbox: Sandbox) {
  const files = Object.entries(await sandbox.baota.snapshot(SERVER)).map(([path, entry]) => {
    const real = sandbox.baota.realPath(`${SERVER}/${path}`);
    if (entry.kind !== "file") return [path, entry];
    const bytes = readFileSync(real);
    const content = !isUtf8(bytes) ? { base64: bytes.toString("base64") } : { text: bytes.toString() };
    return [path, { ...entry, modified: Math.floor(lstatSync(real).mtimeMs / 1000), ...content }];
  });
  return { states: encode(statesOf(sandbox)), files: Object.fromEntries(files) };
}

export function restoreVendors(sandbox: Sandbox, { states, files }) {
  // Each sandbox makes up its key, and its settings already hold this one.
  const { apiKey } = sandbox.baota.state;
  decodeInto(statesOf(sandbox), states);
  sandbox.baota.state.apiKey = apiKey;
  sandbox.baota.restore(SERVER, files, (path) => files[path].text ?? Buffer.from(files[path].base64, "base64"));
  for (const [path, { modified }] of Object.entries<{ modified?: number }>(files)) {
    if (modified) lutimesSync(sandbox.baota.realPath(`${SERVER}/${path}`), modified, modified);
  }
  sandbox.baota.reloadNginx();
}
