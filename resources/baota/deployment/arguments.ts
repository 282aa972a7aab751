// The schemas of a deployment's arguments, and how they must fit together.
import { z } from "zod";
import { isWithin } from "../../../provider/bundle/manifest";
import { line, parsedBy, setOf } from "../../../provider/declaration";
import { plainRelativePath } from "../files/paths";

const MOST_GENERATED_BYTES = 1_000_000;

export const databasesSchema = setOf(line(64).toLowerCase());

function namedPath(typed: string): string {
  const path = plainRelativePath(typed);
  if (path === "") throw new Error("must name a folder or a file in the release");
  return path;
}

export const sharedSchema = setOf(parsedBy((typed) => namedPath(typed) + (/[/\\]\s*$/.test(typed) ? "/" : "")));

export const assetsSchema = setOf(parsedBy(namedPath));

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

export interface Paths {
  documentRoot?: string | undefined;
  shared?: string[] | undefined;
  files?: Record<string, string> | undefined;
  keepAssets?: string[] | undefined;
}

/** Why `shared` cannot work with the other arguments, if it cannot. */
export function sharedConflict({ shared = [], documentRoot = "", files = {} }: Paths): string | undefined {
  const paths = shared.map((path) => path.replace(/\/$/, ""));
  for (const [at, path] of paths.entries()) {
    const inside = [...paths.toSpliced(at, 1), documentRoot, ...Object.keys(files)].find((other) =>
      isWithin(other, path),
    );
    if (inside) return `has "${path}", which covers "${inside}" in shared, files or documentRoot`;
  }
  return undefined;
}

/** Why `keepAssets` cannot work with the other arguments, if it cannot. */
export function assetsConflict({ keepAssets = [], documentRoot = "", shared = [] }: Paths): string | undefined {
  for (const [at, folder] of keepAssets.entries()) {
    if (documentRoot !== "" && !isWithin(folder, documentRoot))
      return `has "${folder}", which is not served. Paths start at the source's top, as in "${documentRoot}/${folder}"`;
    const others = [...keepAssets.toSpliced(at, 1), ...shared.map((path) => path.replace(/\/$/, ""))];
    const rival = others.find((path) => isWithin(folder, path) || isWithin(path, folder));
    if (rival) return `has "${folder}", which overlaps "${rival}" in shared or keepAssets. Keep one of them`;
  }
  return undefined;
}
