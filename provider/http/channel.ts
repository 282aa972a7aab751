import { HostkitError, isKind, messageOf } from "../errors";
import type { Trust } from "./trust";
import { Gate, type Limits } from "./gate";
import { operations } from "./operation";
import { redact, shapeOf } from "./redact";
import { type Parser, type Scheme, Throttle } from "./scheme";
import { backoffMs, time } from "./time";
import { Wire } from "./wire";

/** A `read` changes nothing, a `repeatable` write is harmless twice, and any other write is sent only `once`. */
export type Effect = "read" | "repeatable" | "once";

export const writeEffect = (repeatable?: boolean): Effect => (repeatable ? "repeatable" : "once");

export interface Call<Payload> {
  /** The name in messages and logs. It holds no secret. */
  action: string;
  effect: Effect;
  payload: Payload;
  timeoutMs?: number;
  /** A write that touches nothing which another does, and so need not wait its turn. */
  independent?: boolean;
  /** How often a call that is safe to repeat is tried. By default, 4. */
  attempts?: number;
}

export interface ChannelOptions<Payload> {
  /** The vendor's name in messages. */
  title: string;
  url: URL;
  scheme: Scheme<Payload>;
  limits: Limits;
  /** Credentials, to be masked wherever a server echoes them. */
  secrets: string[];
  trust?: Trust;
}

const ATTEMPTS = 4;
const REPLY_TIMEOUT_MS = 60_000;
const PATIENCE_OUTSIDE_AN_OPERATION_MS = 5 * 60_000;

/** One account's connection to one API: it signs, paces, retries and parses every call. */
export class Channel<Payload> {
  /** How far the server's clock was ahead of ours in its last reply, if it told. */
  clockSkewMs: number | undefined;

  private readonly wire: Wire;
  private readonly gate: Gate;
  private readonly readsInFlight = new Map<string, Promise<unknown>>();

  constructor(private readonly options: ChannelOptions<Payload>) {
    this.wire = new Wire(options.url, options.trust);
    this.gate = new Gate(options.limits);
  }

  /** Whether the vendor has accepted the credentials. */
  get proven(): boolean {
    return this.gate.proven;
  }

  async send<T = unknown>(call: Call<Payload>, parser?: Parser<T>): Promise<T> {
    try {
      const data = await (call.effect === "read" ? this.read(call) : this.write(call));
      return parser ? parse(data, parser) : (data as T);
    } catch (error) {
      throw error instanceof HostkitError ? this.explain(error, call) : error;
    }
  }

  forgive(): void {
    this.gate.forgive();
  }

  close(): Promise<void> {
    return this.wire.close();
  }

  private read(call: Call<Payload>): Promise<unknown> {
    const key = JSON.stringify(call.payload);
    const shared = this.readsInFlight.get(key);
    if (shared) return shared;
    const reading = this.persist(call).finally(() => {
      if (this.readsInFlight.get(key) === reading) this.readsInFlight.delete(key);
    });
    this.readsInFlight.set(key, reading);
    return reading;
  }

  private write(call: Call<Payload>): Promise<unknown> {
    const operation = operations.getStore();
    if (operation) operation.writes += 1;
    if (operation?.readOnly) throw new Error(`${call.action} would write, in a command that only reads`);
    // A read that began before this write ended may not show it, so later reads must not share its reply.
    return this.persist(call).finally(() => this.readsInFlight.clear());
  }

  private async persist(call: Call<Payload>): Promise<unknown> {
    const deadline = operations.getStore()?.deadline ?? time.now() + PATIENCE_OUTSIDE_AN_OPERATION_MS;
    for (let failures = 0, throttles = 0; ;) {
      try {
        return await this.gate.pass(call.effect !== "read" && !call.independent, () => this.attempt(call, deadline));
      } catch (error) {
        if (error instanceof Throttle) {
          await this.waitOut(error, throttles++, call, deadline);
          continue;
        }
        const safe = isKind(error, "unreachable") || (isKind(error, "garbled") && call.effect !== "once");
        if (!safe || ++failures >= (call.attempts ?? ATTEMPTS) || time.now() > deadline) throw error;
        await time.sleep(backoffMs(failures - 1, 400, 5000));
      }
    }
  }

  private async waitOut({ wait }: Throttle, count: number, call: Call<Payload>, deadline: number): Promise<void> {
    if (wait.slowToMs) return this.gate.slowTo(wait.slowToMs);
    const ms = Math.max(wait.ms ?? backoffMs(count, 4000, 30_000), 500);
    const seconds = Math.ceil(ms / 1000);
    if (time.now() + ms > deadline) {
      throw new HostkitError(
        "throttled",
        `the rate limit asks for another ${seconds} s, which is past the time allowed.\nTry again later, or raise customTimeouts.`,
      );
    }
    if (seconds >= 3) operations.getStore()?.progress(`rate limit on ${call.action}: waiting ${seconds} s`);
    if (wait.onlyThisCall) await time.sleep(ms);
    else this.gate.pause(ms);
  }

  private async attempt(call: Call<Payload>, deadline: number): Promise<unknown> {
    const { scheme } = this.options;
    const started = time.now();
    const request = scheme.sign(call.payload, Math.floor(started / 1000));
    const timeoutMs = Math.min(call.timeoutMs ?? REPLY_TIMEOUT_MS, Math.max(deadline - started, REPLY_TIMEOUT_MS));
    try {
      const reply = await this.wire.exchange(request, timeoutMs);
      const serverTime = Date.parse(String(reply.headers.date));
      if (!Number.isNaN(serverTime)) this.clockSkewMs = serverTime - time.now();
      const data = scheme.open(reply, call.payload, request);
      this.log(call, started, `HTTP ${reply.status}, ${reply.body.length} bytes`);
      return data;
    } catch (error) {
      this.log(call, started, messageOf(error).split("\n", 1).join());
      throw error;
    }
  }

  private log(call: Call<Payload>, started: number, outcome: string): void {
    if (process.env.HOSTKIT_DEBUG !== "1") return;
    console.error(this.mask(`hostkit: ${this.options.title} ${call.action} (${time.now() - started} ms): ${outcome}`));
  }

  private explain({ kind, message, details }: HostkitError, call: Call<Payload>): HostkitError {
    const outcomeUnknown = call.effect !== "read" && (kind === "garbled" || kind === "shape");
    const text = this.mask(`${this.options.title} ${call.action} failed: ${message}`);
    return new HostkitError(kind, text, {
      ...details,
      words: details.words && this.mask(details.words),
      outcomeUnknown,
    });
  }

  private mask(text: string): string {
    const { secrets = [], ownNames } = operations.getStore() ?? {};
    const masked = redact(text, [...this.options.secrets, ...secrets], ownNames);
    // A signature or token that a server echoes is a long run of lower-case hex.
    return masked.replace(/\b[0-9a-f]{32,}\b/g, "[secret]");
  }
}

function parse<T>(data: unknown, parser: Parser<T>): T {
  const result = parser.safeParse(data);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const shape = shapeOf(data);
  throw new HostkitError(
    "shape",
    `the reply has an unknown form at "${issue?.path.map(String).join(".")}" (${issue?.message}).\n` +
      `The API may have changed. Please report its shape, which holds no values: ${shape}`,
    { shape },
  );
}
