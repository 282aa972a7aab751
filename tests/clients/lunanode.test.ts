import { join } from "node:path";
import { startSandbox } from "../../sandbox";
import { runPython } from "./python";

const REQUIREMENTS = ["certbot-dns-lunanode==0.1.0", "certbot==5.8.0", "requests==2.34.2"];

test("certbot-dns-lunanode signs its calls and passes a DNS challenge", async () => {
  const { lunanode, env, close } = await startSandbox();
  try {
    expect(await runPython(REQUIREMENTS, join(__dirname, "lunanode.py"), env)).toEqual({
      during: [["_acme-challenge.example.com.", "token"]],
      after: [],
      wrongKey: expect.stringContaining("authentication failure"),
    });
    expect(lunanode.leftovers()).toEqual(["scripts café — /setup", "zones example.com"]);
  } finally {
    await close();
  }
});
