import { spawnSync } from "node:child_process";
import { checkout } from "../../support/real-engine";

/** Loads the SDK anew for each name, with that name changed in all of its files, as a new release of it might. */
const script = `
  const Module = require("node:module");
  const compile = Module.prototype._compile;
  let renamed;
  Module.prototype._compile = function (text, file) {
    const changes = renamed && file.includes("/@pulumi/pulumi/");
    return compile.call(this, changes ? text.replace(new RegExp("(?<!/)\\\\b" + renamed + "\\\\b", "g"), renamed + "2") : text, file);
  };
  const results = {};
  for (renamed of JSON.parse(process.argv[1])) {
    for (const file of Object.keys(require.cache))
      if (/@pulumi.pulumi|dist.(provider.program|resources)/.test(file) && (!file.includes("/proto/") || file.includes("/resource_")))
        delete require.cache[file];
    delete global.globalStore;
    try {
      new (require("./dist/resources/lunanode").Volume)("data", { region: "toronto", sizeGb: 10 });
      results[renamed] = "accepted";
    } catch (error) {
      results[renamed] = error.message;
    }
  }
  console.log(JSON.stringify(results));
  process.exit(0);`;

const PRIVATE = [
  ...["__providers", "__transformations", "__parentResource", "__childResources", "getPackage"],
  ...["callbacks", "supportsTransforms", "registerStackTransform", "registerStackInvokeTransform"],
  ...["mocks", "monitorAddr", "engineAddr", "getLocalStore", "getResult", "resources"],
];

test("an SDK that has changed a private part is refused by that part's name, and ours is accepted", () => {
  const { stdout, stderr } = spawnSync(process.execPath, ["-e", script, JSON.stringify([...PRIVATE, ""])], {
    cwd: checkout,
    encoding: "utf8",
  });
  const refusal = (name) =>
    expect.stringMatching(`^pulumi-hostkit cannot work safely with @pulumi/pulumi 3.*parts: ${name}\\.\n`);
  expect(JSON.parse(stdout || JSON.stringify(stderr))).toEqual({
    ...Object.fromEntries(PRIVATE.map((name) => [name, refusal(name)])),
    "": "accepted",
  });
});
