import { createHash } from "node:crypto";
import { once } from "node:events";
import { openSync } from "node:fs";
import http from "node:http";
import { text } from "node:stream/consumers";
import { type BaotaDialect, type BaotaSandbox, startBaota } from "../../../sandbox/baota";
import { writeZip } from "../../../sandbox/baota/archives/zip-writer";
import { Clock } from "../../../sandbox/core/clock";
import { selfSigned as newCertificate } from "../../support/certificates";

export const ASYNC_MS = 60_000;
export type Fields = Record<string, unknown>;
export interface Sent {
  method?: string;
  headers?: Record<string, string>;
  blob?: string | Buffer;
  /** Replaces the token fields. */
  auth?: Fields;
  asJson?: boolean;
}

const md5 = (value: string) => createHash("md5").update(value).digest("hex");

export function signed(key: string, time = "1700000000") {
  return { request_time: time, request_token: md5(time + md5(key)) };
}

/** As the panel stores them, without a final line end. */
export function selfSigned(name: string) {
  const { key, cert } = newCertificate(`DNS:${name}`, `/CN=${name}/O=Test`);
  return { key: key.trim(), cert: cert.trim() };
}

async function exchange(url: string, method: string, headers: http.OutgoingHttpHeaders, body?: Buffer | string) {
  const [response] = await once(http.request(url, { method, headers }).end(body), "response");
  const type = response.headers["content-type"]?.split(";")[0];
  return { http: response.statusCode as number, type, location: response.headers.location, text: await text(response) };
}

function multipart(fields: Record<string, string>, blob: string | Buffer) {
  const part = (disposition: string) => `--edge\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n`;
  const head = Object.entries(fields).map(([name, value]) => `${part(`name="${name}"`)}${value}\r\n`);
  const pieces = [...head, part('name="blob"; filename="blob"'), blob, "\r\n--edge--\r\n"];
  return Buffer.concat(pieces.map((piece) => Buffer.from(piece)));
}

/** Drives a simulated panel over plain HTTP, with nothing of the product's client. */
export class Driver {
  private constructor(
    readonly panel: BaotaSandbox,
    readonly clock: Clock,
  ) {}

  static async start(dialect?: Partial<BaotaDialect>) {
    const clock = new Clock();
    return new Driver(await startBaota({ clock, asyncMs: ASYNC_MS }, dialect), clock);
  }

  get state() {
    return this.panel.state;
  }

  send(target: string, params: Fields = {}, { method = "POST", headers, blob, auth, asJson }: Sent = {}) {
    const all = Object.entries({ ...params, ...(auth ?? signed(this.state.apiKey)) });
    const fields = Object.fromEntries(all.map(([name, value]) => [name, String(value)]));
    const url = this.panel.endpoint.url + target;
    const form = new URLSearchParams(fields).toString();
    const post = (type: string, body: string | Buffer) =>
      exchange(url, method, { "content-type": type, ...headers }, body);
    if (method === "GET") return exchange(`${url}${target.includes("?") ? "&" : "?"}${form}`, method, { ...headers });
    if (blob !== undefined) return post("multipart/form-data; boundary=edge", multipart(fields, blob));
    return asJson ? post("application/json", JSON.stringify(fields)) : post("application/x-www-form-urlencoded", form);
  }

  /** `route` is `module/Action`. */
  async call(route: string, params?: Fields, sent?: Sent) {
    return JSON.parse((await this.send(`/${route.replace("/", "?action=")}`, params, sent)).text);
  }

  upload(path: string, blob: string | Buffer) {
    const [, f_path, f_name] = /(.*)\/(.*)/.exec(path)!;
    return this.call("files/upload", { f_path, f_name, f_size: Buffer.byteLength(blob), f_start: 0 }, { blob });
  }

  async addSite(domain: string, path = `/www/wwwroot/${domain}`) {
    const webname = JSON.stringify({ domain, domainlist: [], count: 0 });
    return this.call("site/AddSite", { webname, path, port: 80, version: "82", ps: "", ftp: false, sql: false });
  }

  visit(host: string, path = "/") {
    return exchange(this.panel.web.url + path, "GET", { host });
  }

  /** Puts a zip on the server. Content that starts with `-> ` makes a link. */
  async putZip(path: string, files: Record<string, string | Buffer>, mode = 0o644) {
    this.panel.writeFile(path, "");
    const entries = Object.entries(files).map(([name, content]) => {
      const isLink = typeof content === "string" && content.startsWith("-> ");
      const data = Buffer.from(isLink ? content.slice(3) : content);
      return {
        name,
        kind: isLink ? ("link" as const) : ("file" as const),
        mode,
        size: data.length,
        mtime: 0,
        content: () => [data],
      };
    });
    await writeZip(this.file(path), entries);
  }

  file(path: string) {
    return { open: (flag: string) => openSync(this.panel.realPath(path), flag) };
  }

  exec(shell: string, path = "/tmp") {
    return this.call("files/ExecShell", { path, shell });
  }

  /** Runs a command to its end, and gives its output. */
  async run(shell: string, path?: string): Promise<string> {
    expect(await this.exec(shell, path)).toEqual({ status: true, msg: expect.any(String) });
    for (;;) {
      const { status, msg } = await this.call("files/GetExecShellMsg");
      if (status) return msg;
      await this.panel.commandsEnded(20);
    }
  }

  /** Lines of path, kind, mode and owner. */
  async tree(folder: string) {
    const entries = Object.entries(await this.panel.snapshot(folder));
    return entries.map(([path, { kind, mode, owner }]) => `${path} ${kind[0]} ${mode} ${owner}`).sort();
  }
}
