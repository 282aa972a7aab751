// What a location does to a proxied reply: it caches it, buffers it, and sets its `Cache-Control`.
import { IncomingMessage } from "node:http";
import { pipeline, type Readable, Transform } from "node:stream";
import type { Reply, Request } from "../../core/simulator";
import type { Panel } from "../panel";
import type { Location } from "./locations";
import { secondsIn } from "./proxy-cache";
import { type Directive, named } from "./syntax";
import { passUpstream } from "./upstream";

/** The panels' `proxy_buffer_size`. */
const BUFFER_BYTES = 32 * 1024;

/** The block of the last `if` that holds. Only `=` and `~*` are known, on `$uri` and on what `set` has set. */
function chosenBlock(directives: Directive[], path: string): Directive[] {
  const variables = new Map([["$uri", path]]);
  let chosen: Directive[] = [];
  const run = ({ name, values, block }: Directive): void => {
    const [variable = "", operator = "", operand = ""] = values.filter((value) => !"()".includes(value));
    if (name === "set") variables.set(variable, operator);
    if (name !== "if") return;
    const value = variables.get(variable) ?? "";
    if (operator === "~*" ? !RegExp(operand, "i").test(value) : value !== operand) return;
    chosen = block;
    block.forEach(run);
  };
  directives.forEach(run);
  return chosen;
}

/** `expires` takes the place of the application's header, and `add_header` adds a second one. */
function cacheControlOf({ headers = {} }: Reply, directives: Directive[], path: string): string[] {
  const inner = chosenBlock(directives, path);
  const inForce = (name: string): Directive[] => named(named(inner, name).length > 0 ? inner : directives, name);
  const [time = "off"] = inForce("expires")[0]?.values ?? [];
  const own = time === "off" ? [headers["cache-control"] ?? []].flat() : [`max-age=${secondsIn(time)}`];
  const added = inForce("add_header").filter(({ values }) => values[0] === "Cache-Control");
  return [...own, ...added.map(({ values }) => values[1])].map(String);
}

function inFullBuffers(stream: Readable): Readable {
  let held = Buffer.alloc(0);
  const buffers = new Transform({
    transform(chunk: Buffer, _encoding, done) {
      held = Buffer.concat([held, chunk]);
      const full = held.length - (held.length % BUFFER_BYTES);
      if (full > 0) this.push(held.subarray(0, full));
      held = held.subarray(full);
      done();
    },
    flush: (done) => done(null, held),
  });
  return pipeline(stream, buffers, () => {});
}

export async function proxied(panel: Panel, location: Location, path: string, request: Request): Promise<Reply> {
  const { directives } = location;
  const reply = await panel.nginx.cache.answer(directives, request, (sent) =>
    passUpstream(panel.shell, location, path, sent),
  );
  // nginx passes each chunk on as it comes. Only a reply without chunks waits for a full buffer.
  const isChunked = reply.stream instanceof IncomingMessage && "transfer-encoding" in reply.stream.headers;
  const isBuffered =
    !isChunked &&
    named(directives, "proxy_buffering")[0]?.values[0] !== "off" &&
    String(reply.headers?.["x-accel-buffering"]) !== "no";
  return {
    ...reply,
    headers: { ...reply.headers, "cache-control": cacheControlOf(reply, directives, path) },
    stream: reply.stream && isBuffered ? inFullBuffers(reply.stream) : reply.stream,
  };
}
