export type ErrorKind =
  /** A setting or an argument is wrong. Nothing was sent. */
  | "input"
  /** The vendor does not accept the credentials. Never retried. */
  | "auth"
  /** The vendor understood and said no. */
  | "refused"
  /** The server's certificate is not trusted. Nothing was sent. */
  | "tls"
  /** No connection could be made. Nothing was sent. */
  | "unreachable"
  /** The vendor asks us to slow down, and did not act. */
  | "throttled"
  /** No usable answer came back: a reset, a timeout, an error page. */
  | "garbled"
  /** The vendor said yes, in a form that we do not know. */
  | "shape"
  /** A wait ran out. */
  | "timeout";

export interface ErrorDetails {
  /** The HTTP status, when there was one. */
  status?: number;
  /** What the vendor said. */
  words?: string;
  /** True when a write may or may not have happened. */
  outcomeUnknown?: boolean;
  /** The reply's structure with every value removed. */
  shape?: string;
  /** No change to another resource could fix this error. */
  final?: boolean;
  /** The feature that this panel, server or key does not have. `doctor` and `discover` skip it. */
  lacking?: string;
}

/** A failure whose message is written for the user. */
export class HostkitError extends Error {
  override readonly name = "HostkitError";

  constructor(
    readonly kind: ErrorKind,
    message: string,
    readonly details: ErrorDetails = {},
  ) {
    super(message);
  }
}

export function isKind(error: unknown, ...kinds: ErrorKind[]): error is HostkitError {
  return error instanceof HostkitError && kinds.includes(error.kind);
}

export function outcomeUnknown(error: unknown): error is HostkitError {
  return error instanceof HostkitError && error.details.outcomeUnknown === true;
}

export function messageOf(error: unknown): string {
  return typeof error === "object" && error !== null && "message" in error ? String(error.message) : String(error);
}

/** Throws for something that the user has to put right. */
export function refuse(message: string): never {
  throw new HostkitError("input", message);
}

/** Keeps the error's first line, which has the vendor's words, and replaces the advice below it. */
export function readvised(error: HostkitError, advice: string, details: ErrorDetails = {}): HostkitError {
  return new HostkitError(error.kind, `${error.message.split("\n", 1).join()}\n${advice}`, {
    ...error.details,
    ...details,
  });
}

export function lackedBy(error: unknown): string | undefined {
  return error instanceof HostkitError ? error.details.lacking : undefined;
}
