import { htmlError, type Reply } from "./simulator";

/** Whether the vendor acts on the request before each fault spoils the reply. */
const VENDOR_ACTS = {
  reset: false,
  lostReply: true,
  html404: false,
  html503: false,
  tooManyRequests: false,
  truncatedJson: true,
  stall: true,
};

export type FaultKind = keyof typeof VENDOR_ACTS;
export const faultKinds = Object.keys(VENDOR_ACTS) as FaultKind[];

export interface Fault {
  kind: FaultKind;
  /** Only requests of this action, as the call log names it. By default, any request. */
  action?: string;
  /** Matching requests to let through first. */
  skip?: number;
  /** How many matching requests fail. One by default. */
  times?: number;
  /** Overrides whether the vendor acts on the request: an error page can follow a write that worked. */
  acts?: boolean;
  /** Called when the fault strikes, after the vendor has acted if it does. */
  onStrike?: () => void;
}

export function vendorActs(fault: Fault): boolean {
  return fault.acts ?? VENDOR_ACTS[fault.kind];
}

export function tooManyRequests(retryAfterSeconds: number): Reply {
  const page = htmlError(429, "Too Many Requests");
  return { ...page, headers: { ...page.headers, "retry-after": String(retryAfterSeconds) } };
}

/** What goes on the wire in place of the vendor's reply. */
export function spoil(kind: FaultKind, reply: Reply | undefined): Reply | "hangUp" | "silence" {
  switch (kind) {
    case "reset":
    case "lostReply":
      return "hangUp";
    case "stall":
      return "silence";
    case "html404":
      return htmlError(404, "Not Found");
    case "html503":
      return htmlError(503, "Service Unavailable");
    case "tooManyRequests":
      return tooManyRequests(1);
    case "truncatedJson": {
      const body = Buffer.from(reply?.body ?? "");
      return { status: 200, ...reply, body: body.subarray(0, Math.floor(body.length / 2)) };
    }
  }
}
