import { signBaota } from "../../../provider/signing/baota";
import { signHostdime } from "../../../provider/signing/hostdime";
import { signLunanode } from "../../../provider/signing/lunanode";
import { signMulticraft } from "../../../provider/signing/multicraft";
import { signPanelica } from "../../../provider/signing/panelica";

const last = (fields) => fields.at(-1)[1];

describe("LunaNode", () => {
  const account = { apiId: "abcdefghijklmnop", apiKey: "abcdefghijklmnopqrstuvwxyz".repeat(5).slice(0, 128) };

  test("matches the vector of augustfengd/lunanode-cli", () => {
    expect(signLunanode(account, "vm/list", {}, 775886400)).toEqual({
      req: `{"api_id":"abcdefghijklmnop","api_partialkey":"${account.apiKey.slice(0, 64)}"}`,
      nonce: "775886400",
      signature:
        "af5b7ba795e6a65fd12ea80343652ce3de1008972cff6e28185043915ac6c6152e50a931c8ec054f416226b162d21ad7c4461dc2953448f5e743bcf41cdd46c9",
    });
  });

  test("escapes what is not ASCII", () => {
    expect(signLunanode(account, "script/create", { content: "é—😀" }, 1).req).toContain(
      "\\u00e9\\u2014\\ud83d\\ude00",
    );
  });
});

describe("Multicraft and PebbleHost dedicated", () => {
  const user = "example@pebblehost.com";

  test.each([
    [
      "setUserFtpAccess",
      { server_id: "123456", user_id: "654321", mode: "rw" },
      "ad5c659fc91b638be29d5ad40a2ae0fc63ace10e958aca6381344ef03a5e8024",
    ],
    [
      "updateSchedule",
      { id: "7", field: '["name","args"]', value: '["Nightly","a b&c é"]' },
      "4c2c371926b5a6e4e53ed4fa4f75497b811bd91c1ab0d320af8cb65086309f70",
    ],
  ])("%s", (method, params, signature) => {
    expect(signMulticraft("_MulticraftAPI", { user, key: "EX4MPL3" }, method, params)).toEqual([
      ...Object.entries(params),
      ["_MulticraftAPIMethod", method],
      ["_MulticraftAPIUser", user],
      ["_MulticraftAPIKey", signature],
    ]);
  });

  test("getDedicatedServer", () => {
    const account = { user, key: "dGhhbmtzZm9ydXNpbmdwZWJibGVob3N0" };
    expect(last(signMulticraft("_PebbleHostAPI", account, "getDedicatedServer", { server_id: "123456" }))).toBe(
      "90eac43b68f43e873f99d84b9d8bd94c7d2ccead415028505e6ff46ddbafecaf",
    );
  });
});

test("Baota", () => {
  expect(signBaota("test-key", 1700000000)).toEqual({
    request_time: "1700000000",
    request_token: "51e1827b3668b612a4fa76e79caa10d0",
  });
});

test.each([
  ["GET", "/v1/me", undefined, "4176576945fea73c337353e5a0b7af14d18c1e7c2d01db173e3c700233b528aa"],
  ["GET", "/v1/files?path=%2Fa%20b", undefined, "060d385533d6422d6466a9165325653fecba28a8a9189276bb2e4fded7f2735b"],
  [
    "POST",
    "/v1/domains",
    '{"name":"example.com","user_id":"u1"}',
    "487a95b2ef114db4210368fad3bcf2cb35ebcf29c1f4ce20cbc7183f0227d824",
  ],
  [
    "PATCH",
    "/v1/accounts/u1",
    '{"full_name":"Zoë"}',
    "35d489bc6aa8445fa14d206e387c50cbb0c8d0c72c555fdbcc526b4473778694",
  ],
  ["DELETE", "/v1/dns/records/r1", undefined, "50ea62b8782e0e8d2c0b92816f72b29d095422516e7bb8194eab22b5ac975f0e"],
  ["DELETE", "/v1/dns/records/r1", "{}", "50ea62b8782e0e8d2c0b92816f72b29d095422516e7bb8194eab22b5ac975f0e"],
  ["DELETE", "/v1/backups/a%20b.tar.gz", undefined, "b67c922191ea1a003a953206b7dee2b16189ce0ca8c5ab61f7336199b11d818a"],
])("Panelica: %s %s %s", (method, target, body, signature) => {
  expect(signPanelica({ apiKey: "pk", apiSecret: "sk_test_example" }, { method, target, body }, 1700000000)).toEqual({
    "x-api-key": "pk",
    "x-timestamp": "1700000000",
    "x-signature": signature,
  });
});

test.each([
  [
    "domain.list",
    { status: "registered", order: "desc" },
    "php",
    "499b5d8b8bce0f66d829d9186fb475c16b505ef7e6238c3b43c3342902ce27dd",
  ],
  ["server.list", {}, "php", "4279db7777096dcb45480574ca95b67430dfe431f8581a7d26c3fb41a4fbdec8"],
  ["server.get", { cuid: "S37" }, "js", "bc9164d1dd6ba16be84f5321327e4441f0b476e5b4311a99a4a9f63a7af7dc13"],
  [
    "server.rdns.update",
    { ip: "203.0.113.10", ptr: "mail.example.com" },
    "php",
    "50c76399c2e73b4648a60d25787cbee77c6ec041f109138abdbe95554937a7ac",
  ],
  [
    "server.rdns.update",
    { ip: "203.0.113.10", ptr: "" },
    "php",
    "bc374bee6afc9bb9d492970653e0f6c9fb1b522f8f76cf427c4eaad02bce47cd",
  ],
  ["utility.echo", { n: "5" }, "php", "047a06c2ec9abb93fa0cf11bf63ed0913a7f298611a32861918f5f4a7f4b7881"],
  [
    "utility.echo",
    { url: "https://example.com/a" },
    "php",
    "b919488cb7ef34671eeb007a1c9644067a1b1a85ac5ee17bd633defc844730d4",
  ],
  [
    "utility.echo",
    { url: "https://example.com/a" },
    "js",
    "8e52ed4c9403183f6e5ad1a55d74597be69785c365521c2f169ab3d4639353df",
  ],
  ["utility.echo", { name: "café" }, "php", "9647dfb165cacaada3a70e7ad4bf523329068da2e676d4df95fcd7d438c6a874"],
  ["utility.echo", { name: "café" }, "js", "6a979071711863bbc8f9d8ee3a6806e85b16def337e193da244663003076c1d3"],
] as const)("HostDime: %s %j, %s style", (method, params, style, hash) => {
  const keys = { publicKey: "foobar", privateKey: "fazbaz" };
  expect(last(signHostdime(keys, method, params, { unixSeconds: 1369758680, unique: "ABCDEF", style }))).toBe(hash);
});
