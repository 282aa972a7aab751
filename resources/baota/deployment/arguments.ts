// The schemas of a deployment's arguments, and the reading of its source.
import { z } from "zod";
import { type Bundle, readBundle, withAdditions } from "../../../provider/bundle/bundle";
import { isWithin } from "../../../provider/bundle/manifest";
import { portablePath } from "../../../provider/bundle/portable-path";
import { line, parsedBy, setOf } from "../../../provider/declaration";
import { joinPath, plainRelativePath } from "../files/paths";
import { MARKER } from "./layout";

const MOST_GENERATED_BYTES = 1_000_000;

export const excludeSchema = setOf(line().refine((pattern) => !pattern.startsWith("!"), "cannot be negated with !"));

function namedPath(typed: string): string {
  const path = plainRelativePath(typed);
  if (path === "") throw new Error("must name a folder or a file in the release");
  return path;
}

export const sharedSchema = setOf(parsedBy((typed) => namedPath(typed) + (/[/\\]\s*$/.test(typed) ? "/" : "")));

export const filesSchema = z
  .record(parsedBy(namedPath), z.string())
  .refine(
    (files) => Buffer.byteLength(Object.values(files).join("")) <= MOST_GENERATED_BYTES,
    "must hold at most 1 MB in all",
  );

export const healthCheckSchema = z.strictObject({
  /** The page to fetch. `/` by default. */
  path: line(2000)
    .refine((path) => !path.includes("://"), "must be a path such as /health, not a URL")
    .transform((path) => path.replace(/^\/*/, "/"))
    .default("/"),
  /** The HTTP status that it must have. 200 by default. */
  status: z.int().min(200).max(599).default(200),
  /** Text that the page must contain. */
  contains: z.string().min(1).optional(),
});

export interface SourceArgs {
  source: string;
  exclude?: string[] | undefined;
  documentRoot?: string | undefined;
  shared?: string[] | undefined;
  files?: Record<string, string> | undefined;
}

/** Why `shared` cannot work with the other arguments, if it cannot. */
export function sharedConflict({
  shared = [],
  documentRoot = "",
  files = {},
}: Partial<SourceArgs>): string | undefined {
  const paths = shared.map((path) => path.replace(/\/$/, ""));
  for (const [at, path] of paths.entries()) {
    const inside = [...paths.toSpliced(at, 1), documentRoot, ...Object.keys(files)].find((other) =>
      isWithin(other, path),
    );
    if (inside) return `has "${path}", which covers "${inside}" in shared, files or documentRoot`;
  }
  return undefined;
}

/** Whether the web server would hand out the file's text. It runs PHP, and the panel's default vhost hides `.env`. */
export function isFetchable(path: string, documentRoot: string): boolean {
  return (documentRoot === "" || isWithin(path, documentRoot)) && !/\.(php|env[^/]*)$/.test(path);
}

/** The sources as `check` read them, by their content. What is applied is what was previewed, wherever that lies. */
const readings = new Map<string, Bundle>();

/** Reads the source, unless it has been read with the content `known`. */
export async function bundleOf(args: SourceArgs, known?: string): Promise<Bundle> {
  const { source, exclude = [], documentRoot = "", shared = [], files = {} } = args;
  // The panel owns .user.ini, and the marker is written for each release.
  const owned = [".user.ini", MARKER].map((name) => joinPath(documentRoot, name));
  const keyOf = (hash: string | undefined): string =>
    JSON.stringify([portablePath(source), exclude, documentRoot, hash]);
  const bundle =
    readings.get(keyOf(known)) ??
    (await readBundle(source, { exclude, documentRoot, leaveOut: owned.map((path) => path.slice(1)) }));
  readings.set(keyOf(bundle.content.hash), bundle);
  return withAdditions(
    bundle,
    files,
    shared.map((path) => path.replace(/\/$/, "")),
  );
}
