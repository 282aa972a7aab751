// Gets a preview from Pulumi or from a file. Whatever goes wrong becomes a failed preview, so that it is reported.
import { existsSync, readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { buffer } from "node:stream/consumers";
import { messageOf, refuse } from "../../../provider/errors";
import { runPulumi, type StackChoice } from "../../../provider/pulumi-cli";
import { parseUrn } from "../plan/resource";
import { failedDocument, type PreviewDocument } from "./document";
import { decode, parsePreview } from "./parse";

export interface Source extends StackChoice {
  from?: string;
  refresh: boolean;
  pulumiArgs: string[];
  /** Variables for Pulumi and what it starts. */
  env?: NodeJS.ProcessEnv;
}

/** A preview's project and stack. Either may be unknown if Pulumi failed early. */
export interface Subject {
  project?: string;
  stack?: string;
}

async function fromFile(path: string): Promise<PreviewDocument> {
  const source = path === "-" ? "standard input" : `"${path}"`;
  const bytes = await (path === "-" ? buffer(process.stdin) : readFile(path)).catch((error: NodeJS.ErrnoException) =>
    refuse(`Cannot read ${source}: ${error.code === "ENOENT" ? "there is no such file" : error.message}.`),
  );
  return parsePreview(decode(bytes, source), source);
}

async function fromPulumi(source: Source): Promise<PreviewDocument> {
  const flags = [
    // Without a replacement's own steps, deleting its leftovers or a dropped dependant would not show.
    "--show-replacement-steps",
    // What a refresh found shows only in the step after it, so unchanged resources need a step too.
    ...(source.refresh ? ["--refresh", "--show-sames"] : []),
  ];
  const env = {
    ...process.env,
    ...source.env,
    PULUMI_ENABLE_STREAMING_JSON_PREVIEW: undefined,
    HOSTKIT_GITHUB_TOKEN: undefined,
  };
  const { exit, stdout, stderr } = await runPulumi(["preview", "--json", ...flags, ...source.pulumiArgs], source, env);
  if (exit === 0) {
    process.stderr.write(stderr);
    return parsePreview(stdout, "Pulumi's output");
  }
  const ending = `pulumi ended with ${typeof exit === "number" ? `exit code ${exit}` : exit}.`;
  let document: PreviewDocument;
  try {
    document = parsePreview(stdout, "Pulumi's output");
  } catch {
    return failedDocument(stderr.trim() || ending);
  }
  const explained = document.diagnostics.some(({ severity }) => severity === "error");
  document.diagnostics.push(
    explained ? { message: stderr, severity: "info#err" } : { message: stderr.trim() || ending, severity: "error" },
  );
  return document;
}

export function obtainPreview(source: Source): Promise<PreviewDocument> {
  const obtaining = source.from === undefined ? fromPulumi(source) : fromFile(source.from);
  return obtaining.catch((error: unknown) => failedDocument(messageOf(error)));
}

/** Looks where Pulumi does: in the folder, then above it. */
function projectName(folder: string): string | undefined {
  const file = ["Pulumi.yaml", "Pulumi.yml", "Pulumi.json"].map((name) => join(folder, name)).find(existsSync);
  if (!file) return dirname(folder) === folder ? undefined : projectName(dirname(folder));
  const name = file.endsWith(".json") ? /"name"\s*:\s*"([\w.-]+)/ : /^\uFEFF?["']?name["']?\s*:\s*["']?([\w.-]+)/m;
  return name.exec(readFileSync(file, "utf8"))?.[1];
}

export function subjectOf({ steps, diagnostics }: PreviewDocument, { stack, cwd }: StackChoice): Subject {
  const urn = steps[0]?.urn ?? diagnostics.find((diagnostic) => diagnostic.urn)?.urn;
  const named = parseUrn(urn ?? "");
  if (named.project) return { project: named.project, stack: named.stack };
  // A stack may be given as `stack`, `organization/stack` or `organization/project/stack`.
  const parts = (stack ?? process.env.PULUMI_STACK)?.split("/") ?? [];
  return { project: parts.length === 3 ? parts[1] : projectName(resolve(cwd ?? ".")), stack: parts.at(-1) };
}
