import { Masking } from "../../../provider/apply/masking";
import { printable } from "../../../resources/baota/server/output";
import { Masking } from "../../../provider/apply/masking";
import { check } from "../../../provider/plan/check";
import { decode } from "../../../provider/state/encoding";
import { credentialsIn } from "../../../provider/text/credentials";
import { declarationOf } from "../../../resources/registry";
import { panel } from "../../resources/pebblehost/steps";
import { deployment, SITE_PATH } from "../../support/baota";
import { secret } from "../../support/program";
import { registrationOf } from "../../support/stand-in-program";

const maskLog = (text, ...stored) => printable(text, new Masking(declarationOf("baota:Deployment"), ...stored));

const declaration = declarationOf("baota:Deployment");
const unwrap = (_key, value) => (value?.["4dabf18193072939515e22adb298388d"] ? value.value : value);

/** A deployment as `check` leaves it. */
async function checked(args: object, opts = {}) {
  const step = deployment("app", { source: ".", rollbackTo: "0123456789ab", ...args }, opts);
  const { inputs } = await registrationOf(step, { stack: "dev", preview: false, declared: [] });
  const { request, failures } = await check(declaration, undefined, decode(JSON.parse(JSON.stringify(inputs), unwrap)));
  expect(failures).toEqual([]);
  return request;
}
const serving = (env: object) => ({ service: { command: "node server.js", env } });

test.each([
  ["DB_PASSWORD", "open sesame", "open sesame"],
  ["stripeKey", "swordfish", "swordfish"],
  ["SECRET_KEY_BASE", "swordfish", "swordfish"],
  ["DATABASE_URL", "mysql://shop:p%40ss@db/shop", "p@ss"],
  ["CALLBACK", "https://example.com/a?token=swordfish&b=c", "swordfish"],
  ["CRASH", "hunter22", "hunter22"],
  ["APP_NAME", "zK8qLw3RtY7vBn2M", "zK8qLw3RtY7vBn2M"],
  ["command", "serve --password swordfish", "swordfish"],
  ["command", "API_TOKEN=swordfish node server.js", "swordfish"],
  [".env", "A=b\nMAIL_PASS=open sesame\n", "open sesame"],
  ["wp-config.php", "define( 'DB_PASSWORD', 'swordfish' );", "swordfish"],
  ["config.json", '{"db":{"name":"shop","password":"swordfish"}}', "swordfish"],
  ["redis.conf", "requirepass swordfish", "swordfish"],
])("%s %j holds a credential", (name, text, credential) => {
  expect(credentialsIn(name, text)).toContain(credential);
});

test.each([
  ["DB_NAME", "shop2024"],
  ["TOKEN_TTL", "3600"],
  ["KEYBOARD", "dvorak"],
  ["NEXTAUTH_URL", "https://shop.example.com"],
  ["LANG", "en_US.UTF-8"],
  ["command", "java -Xmx2048m -jar target/shop-1.2.3.jar --server.port=$PORT"],
  ["command", "python3.11 -m gunicorn -b 127.0.0.1:$PORT mysite2.wsgi:application --token $TOKEN"],
  [".env", "DB_DATABASE=storefront\nDB_CHARSET=utf8mb4\nREDIS_PASSWORD=null\n"],
])("%s %j holds none", (name, text) => {
  expect(credentialsIn(name, text)).toEqual([]);
});

test("a log loses Pulumi's secrets and credentials, and keeps the words beside them", async () => {
  const stored = await checked({
    ...serving({ DB_NAME: "shop", MODE: secret("swordfish"), API_KEY: "letmein", WORKERS: 1024 }),
    files: { "./.env": "CACHE=memcached", "b.env": secret("DB_DATABASE=storefront\nHOOK=marlinspike\n") },
    afterSwitch: ["migrate", secret("seed")],
  });
  const words = "shop.orders 1024 memcached storefront migrate node server.js";
  expect(maskLog(`${words} swordfish letmein marlinspike seed`, stored)).toBe(words + " [secret]".repeat(4));
});

test.each(["shop", "shop.example.com", "releases", "wwwroot", "3456"])("the secret %s spoils no path", async (word) => {
  const stored = await checked(serving({ DB_PASSWORD: secret(word) }));
  const path = `${SITE_PATH}/releases/0123456789ab`;
  expect(maskLog(`${path}/a.js: denied ${word}`, stored)).toBe(`${path}/a.js: denied [secret]`);
  const ours = `${path} has 2 releases. Restore shop.sql.gz`;
  expect(new Masking(declaration, stored).ownText(ours)).toBe(ours);
});

test("our own text still loses what cannot be there by chance, and an unexpected error loses every secret", async () => {
  const masking = new Masking(declaration, await checked(serving({ A: secret("hunter22"), B: secret("sesame") })));
  expect(masking.ownText("hunter22")).toBe("[secret]");
  expect(masking.error(new SyntaxError("sesame"))).toBe("[secret]");
});

test("state that does not say which leaves are plain is all secret, until the program says so", async () => {
  const { values } = await checked(serving({ DB_NAME: "shop", OLD: "sesame" }));
  const earlier = { values, options: { secrets: ["service"] } };
  expect(maskLog("shop sesame", earlier)).toBe("[secret] [secret]");
  expect(maskLog("shop sesame", await checked(serving({ DB_NAME: "shop", OLD: "new" })), earlier)).toBe(
    "shop [secret]",
  );
});

test("an ignored leaf may hold an earlier secret", async () => {
  const stored = await checked(serving({ A: "sesame", B: "shop" }), { ignoreChanges: ["service.env.A"] });
  expect(maskLog("shop sesame", stored)).toBe("shop [secret]");
});

test("a map that one key makes secret has only that entry masked", async () => {
  const values = { motd: "welcome", "text-filtering-config": "sesame" };
  const { inputs } = await registrationOf(panel.properties("game", { values }), {
    stack: "dev",
    preview: false,
    declared: [],
  });
  const properties = declarationOf("pebblehost:Properties");
  const { request } = await check(properties, undefined, decode(JSON.parse(JSON.stringify(inputs), unwrap)));
  expect(new Masking(properties, request).ownText("welcome sesame")).toBe("welcome [secret]");
});
