// The proxy is a mock on loopback that answers for every host itself. Its refusals are those of Squid 5.7.
import dns from "node:dns";
import { once } from "node:events";
import { createServer, type Server } from "node:http";
import { createServer as createTlsServer } from "node:https";
import type { AddressInfo } from "node:net";
import { Wire } from "../../../provider/http/wire";
import { selfSigned } from "../../support/certificates";

const PANEL = "http://panel.invalid:8888";
const original = process.env;
const wires: Wire[] = [];
const servers: Server[] = [];
afterEach(async () => {
  process.env = original;
  jest.restoreAllMocks();
  for (const wire of wires.splice(0)) await wire.close();
  for (const server of servers.splice(0)) server.close().closeAllConnections();
});

/** Without a server to tunnel to, it refuses CONNECT. */
async function startProxy({ status = 200, headers = {}, login = "", refusal = 403, tunnelTo = undefined } = {}) {
  const seen = [];
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    seen.push({ line: `${request.method} ${request.url}`, headers: request.headers, body });
    response.writeHead(status, headers).end("forwarded");
  }).on("connect", (request, socket) => {
    seen.push({ line: `CONNECT ${request.url}`, headers: request.headers });
    if (!tunnelTo) return void socket.end(`HTTP/1.1 ${refusal} No\r\ncontent-length: 0\r\n\r\n`);
    socket.write("HTTP/1.1 200 Connection established\r\n\r\n");
    tunnelTo.emit("connection", socket);
  });
  servers.push(server);
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://${login}127.0.0.1:${(server.address() as AddressInfo).port}`;
  process.env = { HTTP_PROXY: url, HTTPS_PROXY: url };
  return { server, seen, lines: () => seen.map(({ line }) => line) };
}

function ask(origin: string, request = {}, trust = {}) {
  wires.push(new Wire(new URL(origin), trust));
  return wires.at(-1).exchange({ method: "GET", target: "/", ...request }, 10_000);
}

const echo = ({ url, headers }, response) => response.end(`${headers.host} ${url} ${headers["proxy-authorization"]}`);

describe("plain HTTP", () => {
  test("goes as an absolute URL, unchanged and past the cache", async () => {
    const { seen } = await startProxy();
    const reply = await ask(PANEL, { method: "POST", target: "/a/../b%2Fc?d=%20", body: "x=1" });
    expect(reply.body.toString()).toBe("forwarded");
    const headers = { host: "panel.invalid:8888", "cache-control": "no-cache, no-store" };
    expect(seen).toMatchObject([{ line: `POST ${PANEL}/a/../b%2Fc?d=%20`, headers, body: "x=1" }]);
    expect(seen[0].headers).not.toHaveProperty("proxy-authorization");
  });

  test.each([
    ["me:p%40ss@", "me:p@ss"],
    ["me:100%@", "me:100%"],
  ])("carries the login %s", async (login, sent) => {
    const { seen } = await startProxy({ login });
    await ask(PANEL);
    expect(seen[0].headers["proxy-authorization"]).toBe(`Basic ${btoa(sent)}`);
  });

  test("streams both ways", async () => {
    const { seen } = await startProxy();
    const [chunk, sink] = [Buffer.alloc(100_000, "x"), jest.fn()];
    await ask(PANEL, { method: "POST", headers: { "content-length": "300000" }, body: [chunk, chunk, chunk], sink });
    expect(seen[0].body).toHaveLength(300_000);
    expect(sink.mock.calls.join("")).toBe("forwarded");
  });

  test("passes the proxy by for a host in NO_PROXY, and keeps the login from it", async () => {
    const { seen } = await startProxy({ login: "me:secret@" });
    const panel = createServer(echo);
    servers.push(panel);
    await once(panel.listen(0, "127.0.0.1"), "listening");
    // Loopback by its own name is always exempt, so the panel gets another.
    const loopback = [{ address: "127.0.0.1", family: 4 }];
    jest.spyOn(dns, "lookup").mockImplementation((_name, _options, done) => done(null, loopback));
    const host = `panel.invalid:${(panel.address() as AddressInfo).port}`;
    await ask(`http://${host}`);
    process.env.NO_PROXY = "other.invalid, panel.invalid";
    expect((await ask(`http://${host}`)).body.toString()).toBe(`${host} / undefined`);
    expect(seen).toHaveLength(1);
  });

  test.each([
    [407, undefined, "unreachable", "USER:PASSWORD@"],
    [403, "ERR_ACCESS_DENIED 0", "unreachable", "add panel.invalid to NO_PROXY"],
    [503, "ERR_CONNECT_FAIL 111", "unreachable", "ERR_CONNECT_FAIL"],
    [502, "ERR_ZERO_SIZE_OBJECT 0", "garbled", "no complete answer"],
  ])("the proxy's own %d %s is not taken for the panel's", async (status, code, kind, words) => {
    await startProxy({ status, headers: code ? { "x-squid-error": code } : {}, login: "me:secret@" });
    const sink = jest.fn();
    const error = await ask(PANEL, { sink }).catch((error) => error);
    expect(error).toMatchObject({ kind, message: expect.stringContaining(words) });
    expect(error.message).not.toContain("secret");
    expect(sink).not.toHaveBeenCalled();
  });

  test("the panel's own 403 comes through", async () => {
    await startProxy({ status: 403 });
    expect(await ask(PANEL)).toHaveProperty("status", 403);
  });

  test("a proxy that is down is named", async () => {
    await once((await startProxy()).server.close(), "close");
    await expect(ask(PANEL)).rejects.toThrow("could not connect to the proxy 127.0.0.1:");
  });
});

describe("a site's check, which names another host than the server's", () => {
  const request = { headers: { host: "shop.invalid" } };

  test("stays on that server where the proxy tunnels", async () => {
    const { lines } = await startProxy({ tunnelTo: createServer(echo), login: "me:secret@" });
    expect((await ask("http://panel.invalid", request)).body.toString()).toBe("shop.invalid / undefined");
    expect(lines()).toEqual(["CONNECT panel.invalid:80"]);
  });

  test("else goes by the site's name", async () => {
    const { lines } = await startProxy();
    await ask("http://panel.invalid:8080", request);
    expect(lines()).toEqual(["CONNECT panel.invalid:8080", "GET http://shop.invalid:8080/"]);
  });
});

describe("HTTPS", () => {
  test("is tunnelled, with its certificate pinned", async () => {
    const { key, cert, fingerprint } = selfSigned("DNS:panel.invalid");
    const { lines } = await startProxy({ tunnelTo: createTlsServer({ key, cert }, echo), login: "me:secret@" });
    const reply = await ask("https://panel.invalid:8888", {}, { fingerprint: fingerprint.replaceAll(":", "") });
    expect(reply.body.toString()).toBe("panel.invalid:8888 / undefined");
    expect(lines()).toEqual(["CONNECT panel.invalid:8888"]);
  });

  test.each([
    [8888, 403, /denies a tunnel to panel.invalid:8888 .*\n.*acl SSL_ports port 8888.*NO_PROXY/],
    [443, 403, /allow this host/],
    [8888, 407, /wants a valid login.*\nSet HTTPS_PROXY/],
    [8888, 503, /did not pass the request on \(HTTP 503\)/],
  ])("a CONNECT to port %d that gets %d is explained, and nothing goes in clear", async (port, refusal, words) => {
    const { lines } = await startProxy({ refusal });
    const error = await ask(`https://panel.invalid:${port}`).catch((error) => error);
    expect(error).toMatchObject({ kind: "unreachable", message: expect.stringMatching(words) });
    expect(lines()).toEqual([`CONNECT panel.invalid:${port}`]);
  });
});
