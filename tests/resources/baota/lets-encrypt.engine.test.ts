import { DOMAIN, site } from "../../support/baota";
import { selfSigned } from "../../support/certificates";
import { ref, succeeded } from "../../support/program";
import { realWorldForEachTest } from "../../support/real-engine";
import { actions, stepsOf } from "../../support/steps";

const world = realWorldForEachTest();

test("a LetsEncrypt takes over from a Certificate, and covers a new alias in the same up", async () => {
  const { cert, key } = selfSigned(`DNS:${DOMAIN}`);
  const onSite = { site: ref("site", "name") };
  const https = stepsOf("baota:LetsEncrypt")("https", onSite);
  const engine = await world.start();
  const own = stepsOf("baota:Certificate")("own", { ...onSite, certificate: cert, privateKey: key });
  succeeded(await engine.up([site("site"), own]));
  succeeded(await engine.up([site("site"), https]));
  succeeded(await engine.up([site("site", { aliases: [`www.${DOMAIN}`] }), https]));
  expect(world.sandbox.baota.state.acme.issued).toEqual([[DOMAIN], [DOMAIN, `www.${DOMAIN}`]]);
  expect(actions(world.sandbox.baota)).not.toContain("CloseSSLConf");
});
