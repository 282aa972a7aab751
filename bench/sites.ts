// Sites to deploy, and the two ways of deploying them.
import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { terminalFor } from "../cli/operate/terminal";
import { Accounts } from "../provider/apply/account";
import { Lifecycle } from "../provider/apply/lifecycle";
import { outsideAnyRun } from "../provider/apply/run";
import { ZipWriter } from "../provider/bundle/zip-writer";
import { BaotaClient } from "../provider/clients/baota";
import { DynamicProvider } from "../provider/host/dynamic-provider";
import { Session } from "../provider/host/session";
import { RunNotes } from "../provider/run-notes";
import { environmentName } from "../provider/settings";
import { decode, type Properties } from "../provider/state/encoding";
import { commands } from "../resources/baota/deployment/operations";
import type { DeploymentSubject } from "../resources/baota/deployment/operations/subject";
import { RemoteFiles } from "../resources/baota/files/remote-files";
import { declarationOf } from "../resources/registry";
import { type Sandbox, startSandbox } from "../sandbox";

export const SITE = "bench.example.com";

/** One file in five is an image, and images are four fifths of the bytes. */
export function makeSite(folder: string, files: number, bytes: number, filesInAFolder = 20): string {
  const words = Array.from({ length: 2000 }, () => randomBytes(4).toString("hex"));
  for (let index = 0; index < files; index++) {
    const image = index % 5 === 0;
    const size = Math.round((bytes / files) * (image ? 4 : 0.25));
    const path = join(
      folder,
      `part-${Math.floor(index / 200)}`,
      `folder-${Math.floor(index / filesInAFolder)}`,
      `${index}.${image ? "jpg" : "js"}`,
    );
    const text = (): string =>
      Array.from({ length: size / 9 + 1 }, () => words[Math.floor(Math.random() * words.length)]).join(" ");
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, image ? randomBytes(size) : text().slice(0, size));
  }
  writeFileSync(join(folder, "index.html"), "<h1>Bench</h1>");
  return folder;
}

export function filesOf(folder: string): string[] {
  return (readdirSync(folder, { recursive: true }) as string[]).filter((path) => statSync(join(folder, path)).isFile());
}

/** A provider as a new run of the engine would have it. */
async function withProvider<T>(
  sandbox: Sandbox,
  type: string,
  work: (provider: DynamicProvider) => Promise<T>,
): Promise<T> {
  const session = new Session(new RunNotes("benchmark"), () => undefined);
  const provider = new DynamicProvider(declarationOf(type), session);
  await provider.configure({
    config: { get: (key) => sandbox.env[environmentName("baota", key.replace("baota:", ""))] },
  });
  return work(provider).finally(() => session.close());
}

/** A panel with one empty site. */
export async function withPanel<T>(work: (sandbox: Sandbox) => Promise<T>): Promise<T> {
  const sandbox = await startSandbox();
  await withProvider(sandbox, "baota:Site", (provider) => provider.create({ domain: SITE, running: true }));
  return work(sandbox).finally(() => sandbox.close());
}

export interface Deployed {
  id: string;
  outs: Properties;
}

/** What the engine asks of the provider in a preview, and unless `previewOnly`, in an `up`. */
export function deployOurs(
  sandbox: Sandbox,
  source: string,
  before?: Deployed,
  previewOnly = false,
): Promise<Deployed> {
  return withProvider(sandbox, "baota:Deployment", async (provider) => {
    const { inputs = {}, failures = [] } = await provider.check(
      {},
      { site: SITE, source, healthCheck: { contains: "Bench" } },
    );
    if (failures[0]) throw new Error(failures[0].reason);
    if (!before) return provider.create(inputs) as Promise<Deployed>;
    const { changes } = await provider.diff(before.id, before.outs, inputs);
    if (!changes || previewOnly) return before;
    return { id: before.id, outs: (await provider.update(before.id, before.outs, inputs)).outs ?? {} };
  });
}

/** What `pulumi-hostkit rollback` does once it has read the stack. */
export async function rollBack({ env }: Sandbox, { id, outs }: Deployed, release: string): Promise<void> {
  const [declaration, stored, accounts] = [declarationOf("baota:Deployment"), decode(outs), new Accounts()];
  const account = accounts.of(declaration.api, (key) => env[environmentName("baota", key.replace("baota:", ""))]);
  const quiet = async (): Promise<void> => undefined;
  const lifecycle = new Lifecycle(declaration, account, outsideAnyRun(), { progress: quiet, warn: quiet });
  const terminal = { ...terminalFor("bench", {}), confirm: quiet };
  await lifecycle
    .operate({ id, stored, request: stored }, undefined, async (subject) =>
      commands.rollback?.(subject as DeploymentSubject, { release, oldSettings: false }, terminal),
    )
    .finally(() => accounts.close());
}

/** The usual script: zip everything, upload it, stop, unpack, start. It has our zip writer and client, and checks nothing. */
export async function deployByScript({ baota }: Sandbox, source: string, scratch: string): Promise<void> {
  const file = join(scratch, "site.zip");
  const zip = new ZipWriter(file, Math.floor(Date.now() / 1000));
  for (const path of filesOf(source)) {
    const content = readFileSync(join(source, path));
    await zip.addFile(path, content.length, [content]);
  }
  zip.finish();
  zip.close();

  const api = new BaotaClient({ baseUrl: baota.endpoint.url, apiKey: baota.state.apiKey });
  const [bytes, site] = [readFileSync(file), { id: baota.state.sites[0]?.id, name: SITE }];
  const slice = (start: number, length: number): Buffer => bytes.subarray(start, start + length);
  await new RemoteFiles(api).upload("/www/backup/site.zip", { size: bytes.length, slice });
  await api.send("site/SiteStop", site);
  await api.send("files/UnZip", { sfile: "/www/backup/site.zip", dfile: `/www/wwwroot/${SITE}` });
  await api.send("site/SiteStart", site);
  await api.close();
}

/** The limit for one changed file: hard links to the release before, and a link switch. It has no network and checks no content. */
export function deployByRsync(source: string, site: string, number: number): void {
  const steps = `mkdir -p "$2" && cd "$2" && rsync -a --link-dest="$2/current/" "$1/" "./r$3/" 2>/dev/null &&
    ln -sfn "r$3" next && mv -T next current && rm -rf "r$(($3 - 5))"`;
  execFileSync("bash", ["-c", steps, "-", source, site, String(number)]);
}
