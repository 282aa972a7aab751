// Version 0.1.0 copied links and matched patterns with picomatch, so its content hashes differ from today's. A source
// that still gives the stored hash when it is read in that way has not changed, and must not be deployed again.
import { type Bundle, type BundleOptions, readBundleWith } from "./bundle";
import type { Filter } from "./exclude";
import type { Content } from "./manifest";

export function isFromFirstRelease(content: Content | undefined): content is Content {
  return content !== undefined && content.links === undefined;
}

async function excludingWithPicomatch(patterns: readonly string[]): Promise<Filter> {
  if (patterns.length === 0) return () => false;
  const { default: picomatch } = await import("picomatch");
  const globs = patterns.flatMap((pattern) => {
    const bare = pattern.trim().replace(/\/+$/, "");
    const glob = bare.includes("/") ? bare.replace(/^\.?\//, "") : `**/${bare}`;
    return [glob, `${glob}/**`];
  });
  const matches = picomatch(globs, { dot: true, windows: false });
  return (path) => matches(path.normalize("NFC"));
}

/** The source as 0.1.0 read it, if that still gives the `stored` hash. */
export async function readAsFirstRelease(
  location: string,
  options: BundleOptions,
  stored: Content,
): Promise<Bundle | undefined> {
  const reading = { excluded: await excludingWithPicomatch(options.exclude), followLinks: true };
  const bundle = await readBundleWith(location, options, reading).catch(() => undefined);
  return bundle?.content.hash === stored.hash ? bundle : undefined;
}
