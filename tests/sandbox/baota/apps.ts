import { setTimeout as sleep } from "node:timers/promises";
import type { Driver, Fields } from "./driver";

/** Answers with what it was sent. `/held` ends when `/release` is asked for, and an upgrade echoes. */
const ECHO_APP = `
let held;
require("http").createServer(async (request, reply) => {
  const { url, method, headers, socket } = request;
  if (url === "/held") return (held = reply).write("first ");
  if (url === "/release") held.end("last");
  const body = Buffer.concat(await request.toArray()).toString();
  reply.setHeader("set-cookie", ["a=1", "b=2"]);
  reply.setHeader("x-method", method);
  reply.end(JSON.stringify({ port: socket.localPort, peer: socket.remotePort, url, method, headers, body }));
}).on("upgrade", (_, socket) => {
  socket.write("HTTP/1.1 101 Switching Protocols\\r\\nUpgrade: websocket\\r\\nConnection: Upgrade\\r\\n\\r\\nhello ");
  socket.on("error", () => {}).pipe(socket);
}).listen(process.argv[2], "127.0.0.1");
`;

export async function until(holds: () => Promise<unknown>) {
  for (let tries = 0; tries < 1000; tries++) {
    if (await holds()) return;
    await sleep(10);
  }
  throw new Error(`Still false: ${holds}`);
}

/** Calls a project action of the panel's own kind, and takes the reply out of aaPanel's envelope. */
export async function project(driver: Driver, action: string, data: Fields) {
  const isBt = driver.panel.dialect.panel === "bt";
  const route = `${isBt ? "/project/other" : "/v2/project/go"}/${action}`;
  const reply = JSON.parse((await driver.send(route, { data: JSON.stringify(data) })).text);
  return isBt ? reply : { ...reply.message, status: reply.status === 0 };
}

/** A project in a folder of its own, which runs the echo app unless `fields` say otherwise. */
export function createApp(driver: Driver, name: string, port: number, fields: Fields = {}) {
  const folder = `/www/apps/${name}`;
  driver.panel.writeFile(`${folder}/app.js`, ECHO_APP);
  return project(driver, "create_project", {
    project_name: name,
    project_exe: driver.panel.dialect.panel === "bt" ? folder : `${folder}/app.js`,
    project_cmd: `node app.js ${port}`,
    project_ps: "",
    port,
    run_user: "www",
    is_power_on: 1,
    bind_extranet: 0,
    ...fields,
  });
}
