// Version 0.1.0 read a source in another way: links as copies, and patterns as picomatch has them. State that it wrote
// holds the content so found, and a source that still gives it has not changed.
import { type Bundle, type BundleOptions, readBundleWith } from "./bundle";
import type { Filter } from "./exclude";
import type { Content } from "./manifest";

export function isFromFirstRelease(content: Content | undefined): content is Content {
  return content !== undefined && content.links === undefined;
}

async function excludingAsThen(patterns: readonly string[]): Promise<Filter> {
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

/** The source as that version read it, if it is still `stored`. */
export async function readAsFirstRelease(
  location: string,
  options: BundleOptions,
  stored: Content,
): Promise<Bundle | undefined> {
  const reading = { excluded: await excludingAsThen(options.exclude), followLinks: true };
  const bundle = await readBundleWith(location, options, reading).catch(() => undefined);
  return bundle?.content.hash === stored.hash ? bundle : undefined;
}
