// One-off actions, which have no resource. The clients read their settings from the environment.
// Try it with `npx pulumi-hostkit sandbox -- npx ts-node examples/clients/index.ts`.
import { HostkitError, LunanodeClient, PebblehostClient } from "pulumi-hostkit/clients";
import { z } from "zod";

async function rebootVmsNamed(hostname: string): Promise<void> {
  const lunanode = new LunanodeClient();
  // A parser is optional. With one, a reply of another shape is an error that describes it.
  const listing = z.object({ vms: z.array(z.object({ vm_id: z.string(), hostname: z.string() })) });
  const chosen = (await lunanode.send("vm/list", {}, listing)).vms.filter((vm) => vm.hostname === hostname);
  for (const { vm_id } of chosen) await lunanode.send("vm/reboot", { vm_id });
  console.log(`Rebooted ${chosen.length} VM(s) named ${hostname}.`);
  await lunanode.close();
}

async function announce(server: string, text: string): Promise<void> {
  const panel = new PebblehostClient();
  await panel.send("POST", `/servers/${server}/command`, { body: { command: `say ${text}` } });
  console.log(`Told the players on ${server}.`);
  await panel.close();
}

announce("1a2b3c4d", "The web map is restarting")
  .then(() => rebootVmsNamed("map"))
  .catch((error: unknown) => {
    console.error(error instanceof HostkitError ? error.message : error);
    process.exitCode = 1;
  });
