import type { Params } from "../../../provider/clients/client";
import type { PebblehostDedicatedClient } from "../../../provider/clients/pebblehost-dedicated";
import type { Waiter } from "../../../provider/declaration";
import { messageOf, outcomeUnknown, refuse } from "../../../provider/errors";
import { writeDetails, type Writer } from "./details";
import { markLine } from "./install-mark";
import { type DedicatedServer, readServer } from "./server";

const WATCH_SECONDS = 30;

function inDoubt(server: DedicatedServer, id: string): string {
  return (
    `An install was requested for ${server.name}, and whether it ran is unknown, so it is not requested again.\n` +
    `Look at the machine. If it was installed, add the resource option { import: "${server.id}/${id}" }.\n` +
    `If not, change installVersion, or remove ${markLine({ id, stage: "requested" })} from the server's notes.`
  );
}

/** Refuses if another install is running or this one has run. An earlier run's unfinished install may go on. */
export function refuseUnlessDue(server: DedicatedServer, id: string): void {
  if (server.mark?.id !== id) {
    if (server.installing)
      refuse(`Another install is running on ${server.name}.\nWait for it, or cancel it in the panel.`);
    return;
  }
  // The mark becomes `started` only once a resource has the install in its state.
  if (server.mark.stage === "started") {
    refuse(
      `${server.name} has this install already, so it is not installed again.\n` +
        `If nothing else manages it, adopt it with the resource option { import: "${server.id}/${id}" }\n` +
        "To install afresh, change installVersion.",
    );
  }
  if (!server.installing) refuse(inDoubt(server, id));
}

/** Returns once the install with this id has started, in this run or an earlier one. It is requested once at most. */
export async function installOnce(
  api: PebblehostDedicatedClient,
  run: Writer & Waiter,
  server: DedicatedServer,
  id: string,
  params: Params,
): Promise<void> {
  refuseUnlessDue(server, id);
  if (server.mark?.id === id)
    return run.progress(`${server.name} got this install from an earlier run, so it is not installed again`);

  const withdraw = async (error: unknown): Promise<never> => {
    // If removing the mark fails too, the next run finds it and asks the user to check the machine.
    await writeDetails(api, run, { mark: server.mark ?? null }).catch(() => undefined);
    return refuse(`${messageOf(error)}\nNothing was installed.`);
  };
  try {
    await writeDetails(api, run, { mark: { id, stage: "requested" } });
    if ((await readServer(api, server.id)).mark?.id !== id) {
      refuse(`The notes of ${server.name} did not take the line that guards against a second install. Shorten them.`);
    }
  } catch (error) {
    await withdraw(error);
  }

  try {
    await api.send("runOSReload", { server_id: server.id, ...params });
  } catch (error) {
    if (!outcomeUnknown(error)) await withdraw(error);
    const running = async (): Promise<boolean> => (await readServer(api, server.id)).installing;
    await run
      .waitFor("the install to show", running, { seconds: WATCH_SECONDS })
      .catch(() => refuse(`${messageOf(error).split("\n", 1).join()}\n${inDoubt(server, id)}`));
  }
}
