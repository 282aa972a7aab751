// The Pulumi program of the engine tests: it declares the steps in program.json.
const { readFileSync } = require("node:fs");
const pulumi = require("@pulumi/pulumi");
const hostkit = require("pulumi-hostkit");

const made = {};

function resolve(value) {
  if (typeof value !== "object" || value === null) return value;
  if (value.$ref) return made[value.$ref[0]][value.$ref[1]];
  if ("$secret" in value) return pulumi.secret(resolve(value.$secret));
  if (Array.isArray(value)) return value.map(resolve);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, resolve(item)]));
}

for (const { name, type, args, opts = {} } of JSON.parse(readFileSync("program.json", "utf8"))) {
  const Resource = type.split(/[/:]/).reduce((namespace, key) => namespace[key], hostkit);
  const options = {
    ...opts,
    provider: made[opts.provider],
    parent: made[opts.parent],
    dependsOn: opts.dependsOn?.map((other) => made[other]),
  };
  made[name] = opts.id ? Resource.get(name, opts.id, options) : new Resource(name, resolve(args), options);
}
