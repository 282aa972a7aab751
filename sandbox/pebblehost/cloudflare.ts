import type { Reply, Request } from "../core/simulator";

export const cloudflareBlocks = ["blocks403", "blocks503", "blocksAsText"] as const;
/** The signed APIs are reported to let through only what looks like a browser. */
export const cloudflareModes = ["passes", "wantsBrowserHeaders", ...cloudflareBlocks] as const;

/** Cloudflare's own answer, if the request does not get past it. */
export function cloudflareReply(mode: (typeof cloudflareModes)[number], { headers }: Request): Reply | undefined {
  const likeBrowser = headers["user-agent"]?.startsWith("Mozilla/") && headers.referer;
  if (mode === "passes" || (mode === "wantsBrowserHeaders" && likeBrowser)) return undefined;
  const own = { server: "cloudflare", "cf-ray": "8f0000000000abcd-LHR" };
  if (mode === "blocksAsText") {
    return { status: 403, headers: { ...own, "content-type": "text/plain" }, body: "error code: 1010" };
  }
  const title = mode === "blocks503" ? "Just a moment..." : "Attention Required! | Cloudflare";
  return {
    status: mode === "blocks503" ? 503 : 403,
    headers: { ...own, "content-type": "text/html" },
    body: `<!DOCTYPE html><html><head><title>${title}</title></head><body>Cloudflare Ray ID: 8f0000000000abcd</body></html>`,
  };
}
