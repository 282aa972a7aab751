import { json } from "../../core/simulator";
import { type Call, fail, isPelican, isUpstream, type Routes } from "./call";
import { usedBytes } from "./disk";
import { traitsOf } from "./flavours";
import { nodeFault, reachNode, throughNode } from "./node-errors";
import { POWER_SIGNALS, powerState, signalPower, typeCommand } from "./power";
import type { Reading } from "./state";
import { validate } from "./validation";

function measure(call: Call, at: number): Reading {
  const { panel, server } = call;
  if (server.nodeDown && isPelican(panel)) return { at, state: "missing", uptime: 0, diskBytes: 0 };
  reachNode(call);
  const uptime = server.running ? at - server.process.startedAt : 0;
  return { at, state: powerState(server), uptime, diskBytes: usedBytes(server) };
}

/** The cache is filled by whoever asks first, and no signal clears it. */
function reading(call: Call): Reading {
  const { panel, server } = call;
  const now = panel.world.clock.now();
  const cached = server.lastReading;
  if (cached && now - cached.at < traitsOf(panel).resourcesCacheSeconds * 1000) return cached;
  return (server.lastReading = measure(call, now));
}

export const consoleRoutes: Routes = {
  "GET ~/resources": (call) => {
    const { state, uptime, diskBytes } = reading(call);
    const power =
      isUpstream(call.panel) || call.panel.dialect.powerState === "current_state"
        ? { current_state: state, is_suspended: false }
        : { state: state === "offline" ? "stopped" : state, status: null };
    const isUp = state !== "offline" && state !== "missing";
    const usage = { memory_bytes: isUp ? 2 ** 30 : 0, cpu_absolute: isUp ? 5 : 0, disk_bytes: diskBytes };
    const resources = { ...usage, network_rx_bytes: 0, network_tx_bytes: 0, uptime };
    return json({ object: "stats", attributes: { ...power, resources } });
  },
  ...throughNode({
    "POST ~/power": ({ panel, server, body }) => {
      validate(body, { signal: `required|in:${POWER_SIGNALS.join()}` });
      signalPower(panel, server, String(body.signal), panel.world.clock.now());
    },
    "POST ~/command": ({ panel, server, body }) => {
      validate(body, { command: "required|string" });
      if (typeCommand(panel, server, String(body.command), panel.world.clock.now())) return;
      if (!isUpstream(panel)) fail(400, "ServerOfflineException", "Server is offline.");
      // Before the first start there is no container to ask.
      if (server.process.startedAt === 0) nodeFault();
      fail(502, "HttpException", "Server must be online in order to send commands.");
    },
  }),
};
