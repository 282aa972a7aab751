import { once } from "node:events";
import { createServer } from "node:http";
import { type AddressInfo, connect } from "node:net";
import { z } from "zod";
import { LunanodeClient } from "../../../provider/clients/lunanode";
import { Channel } from "../../../provider/http/channel";
import { connectTo } from "../../../provider/http/connector";
import { proxyFor } from "../../../provider/http/proxy";
import { jsonOf, rejection } from "../../../provider/http/scheme";
import { listUnder } from "../../../resources/lunanode/shared";
import { worldForEachTest } from "../../support/world";

const world = worldForEachTest();
const original = process.env;
const servers = [];
afterEach(() => {
  process.env = original;
  for (const server of servers.splice(0)) server.close().closeAllConnections();
});

function client(overrides = {}) {
  const { apiId, apiKey, endpoint } = world.sandbox.lunanode;
  return new LunanodeClient({ apiId, apiKey, baseUrl: endpoint.url, ...overrides });
}

async function serve(handler) {
  const server = createServer(handler);
  servers.push(server);
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { server, url: new URL(`http://127.0.0.1:${(server.address() as AddressInfo).port}`) };
}

async function channelTo(handler, limits = {}) {
  const { url } = await serve(handler);
  const open = (reply) => {
    if (reply.status === 400) throw rejection("refused", reply.body.toString());
    return jsonOf(reply);
  };
  const scheme = { sign: (target: string) => ({ method: "POST", target }), open };
  const channel = new Channel({
    title: "Vendor",
    url,
    scheme,
    secrets: ["k3y&s3cret"],
    limits: { concurrency: 3, ...limits },
  });
  return (effect, payload = "/", parser?) => channel.send({ action: "act", effect, payload }, parser);
}

test("a wrong key costs one attempt, however many calls wait", async () => {
  const api = client({ apiKey: "x".repeat(128) });
  const calls = Array.from({ length: 50 }, (_, index) =>
    api.send("vm/info", { vm_id: index }).catch((error) => error.kind),
  );
  expect(new Set(await Promise.all(calls))).toEqual(new Set(["auth"]));
  expect(world.sandbox.lunanode.endpoint.calls).toHaveLength(1);
});

test("identical reads are shared", async () => {
  const api = client();
  await Promise.all([api.send("vm/list"), api.send("vm/list"), api.send("plan/list")]);
  expect(world.sandbox.lunanode.endpoint.calls).toHaveLength(2);
});

test.each([
  ["read", 4, false],
  ["repeatable", 4, true],
  ["once", 1, true],
])("a %s call that gets no answer is sent %d times", async (effect, times, outcomeUnknown) => {
  let received = 0;
  const send = await channelTo((request) => (received++, request.socket.destroy()));
  await expect(send(effect)).rejects.toMatchObject({ kind: "garbled", details: { outcomeUnknown } });
  expect(received).toBe(times);
});

test("Retry-After is honoured, even for a write, but not past the time allowed", async () => {
  const arrivals = [];
  const waits = ["45", undefined, "9999"];
  const send = await channelTo((_request, response) => {
    const wait = waits[arrivals.push(Date.now()) - 1];
    response.writeHead(wait ? 429 : 200, wait && { "retry-after": wait }).end(wait ? "slow down" : "1");
  });
  expect(await send("once")).toBe(1);
  expect(arrivals[1] - arrivals[0]).toBeGreaterThanOrEqual(45_000);
  await expect(send("once")).rejects.toThrow(/another 9999 s/);
});

test.each([
  [{}, 3],
  [{ serialWrites: true }, 1],
])("with the limits %j, %d writes run at once", async (limits, most) => {
  let [running, peak] = [0, 0];
  const send = await channelTo((_request, response) => {
    peak = Math.max(peak, ++running);
    setTimeout(() => (running--, response.end("1")), 40);
  }, limits);
  await Promise.all(Array.from({ length: 8 }, () => send("once")));
  expect(peak).toBe(most);
});

test("a redirect is not followed", async () => {
  const targets = [];
  const send = await channelTo(
    (request, response) => (targets.push(request.url), response.writeHead(302, { location: "/login" }).end()),
  );
  await expect(send("once")).rejects.toThrow("got a redirect (HTTP 302)");
  expect(targets).toEqual(["/"]);
});

test("an endless reply is cut off", async () => {
  const send = await channelTo((_request, response) => response.end(Buffer.alloc(65 * 1024 * 1024)));
  await expect(send("once")).rejects.toThrow(/too large/);
});

test("a refused connection is known not to have acted", async () => {
  const { server, url } = await serve(() => undefined);
  await once(server.close(), "close");
  const sending = client({ baseUrl: url.href }).send("vm/create");
  await expect(sending).rejects.toMatchObject({ kind: "unreachable", details: { outcomeUnknown: false } });
});

test("what a server echoes reaches neither the error nor the debug log", async () => {
  process.env = { HOSTKIT_DEBUG: "1" };
  const log = jest.spyOn(console, "error").mockImplementation(() => undefined);
  const send = await channelTo((_request, response) =>
    response.writeHead(400).end(`k3y%26s3cret k3y&s3cret ${"ab".repeat(32)}`),
  );
  await expect(send("once")).rejects.toThrow('Vendor act failed: "[secret] [secret] [secret]"');
  expect(log.mock.calls).toEqual([
    [expect.stringMatching(/^hostkit: Vendor act \(\d+ ms\): "\[secret\] \[secret\] \[secret\]"$/)],
  ]);
  log.mockRestore();
});

test("an unknown shape is an error that shows the shape and no value", async () => {
  const send = await channelTo((_request, response) => response.end('{"machines":{"10.0.0.1":{"name":"db"}}}'));
  await expect(send("read", "/", listUnder("vms", z.unknown()))).rejects.toThrow(
    /no values: \{machines: \{<key>: \{name: string\}\}\}$/,
  );
});

describe("proxies", () => {
  test.each([
    [{ HTTPS_PROXY: "127.0.0.1:3128" }, "https://panel.example.com", "127.0.0.1:3128"],
    [{ https_proxy: "http://127.0.0.1:1", NO_PROXY: "a.test, .example.com" }, "https://panel.example.com", undefined],
    [{ https_proxy: "http://127.0.0.1:1", NO_PROXY: "ample.com" }, "https://example.com", "127.0.0.1:1"],
    [{ https_proxy: "http://127.0.0.1:1" }, "http://panel.example.com", undefined],
    [{ http_proxy: "http://127.0.0.1:1" }, "http://127.0.0.1:8888", undefined],
  ])("%j sends %s through %s", (env, target, proxy) => {
    process.env = env;
    expect(proxyFor(new URL(target))?.host).toBe(proxy);
  });

  test("a connection is tunnelled, with the proxy's login", async () => {
    const panel = await serve((_request, response) => response.end("through"));
    const proxy = await serve(() => undefined);
    const asked = [];
    proxy.server.on("connect", (request, socket) => {
      asked.push([request.url, atob(request.headers["proxy-authorization"].slice(6))]);
      socket.write("HTTP/1.1 200 OK\r\n\r\n");
      socket.pipe(connect(Number(panel.url.port), "127.0.0.1")).pipe(socket);
    });
    process.env = { HTTP_PROXY: `http://me:p%40ss@${proxy.url.host}` };
    const socket = await connectTo(new URL("http://panel.invalid:8888"), {});
    socket.write("GET / HTTP/1.0\r\n\r\n");
    expect((await socket.toArray()).join("")).toMatch(/through$/);
    expect(asked).toEqual([["panel.invalid:8888", "me:p@ss"]]);
  });
});
