// What visitors get from the echo service through nginx.
import { createHash, randomUUID } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { type IncomingMessage, request } from "node:http";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import type { Sandbox } from "../../sandbox";
import { DOMAIN } from "./baota";

async function ask({ baota }: Sandbox, path: string, headers = {}, method = "GET"): Promise<IncomingMessage> {
  const options = { method, headers: { host: DOMAIN, ...headers }, agent: false, signal: AbortSignal.timeout(10_000) };
  const sent = request(baota.web.url + path, options);
  return (await once(sent.end(), "response"))[0];
}

/** Whether one visitor gets the reply that was made for another. */
export async function leaks(sandbox: Sandbox, prefix = "") {
  const path = `${prefix}/account?${randomUUID()}`;
  await text(await ask(sandbox, path, { authorization: "alice" }));
  return (await text(await ask(sandbox, path, { authorization: "bob" }))) === "Account of alice";
}

export const UNTOUCHED = {
  leaks: false,
  range: 206,
  conditional: 304,
  head: "HEAD",
  image: "private, no-store",
  page: "max-age=600",
  stream: "data: first\n\n",
};

/** Equals `UNTOUCHED` if nginx passes everything as the application sends it. */
export async function passage(sandbox: Sandbox, prefix = "") {
  const fresh = async (path: string, headers?, method?) =>
    (await ask(sandbox, `${prefix}${path}&${randomUUID()}`, headers, method)).resume();
  const events = await ask(sandbox, `${prefix}/events`);
  const first = once(events, "data").then(String, () => "cut");
  const stream = await Promise.race([first, sleep(2000, "held", { ref: false })]);
  events.destroy();
  return {
    leaks: await leaks(sandbox, prefix),
    range: (await fresh("/account?", { range: "bytes=0-3" })).statusCode,
    conditional: (await fresh("/account?", { "if-none-match": '"1"' })).statusCode,
    head: (await fresh("/account?", {}, "HEAD")).headers["x-method"],
    image: (await fresh("/account.png?control=private,+no-store")).headers["cache-control"],
    page: (await fresh("/account?")).headers["cache-control"],
    stream,
  };
}

/** The file of a site's proxy, to read and to edit behind the panel's back. */
export function proxyFile({ baota }: Sandbox, name = baota.state.proxies[0].proxyname) {
  const path = `/www/server/panel/vhost/nginx/proxy/${DOMAIN}/${createHash("md5").update(name).digest("hex")}_${DOMAIN}.conf`;
  const read = () => readFileSync(baota.realPath(path), "utf8");
  return {
    read,
    edit(change: (text: string) => string) {
      baota.writeFile(path, change(read()));
      baota.reloadNginx();
    },
  };
}
