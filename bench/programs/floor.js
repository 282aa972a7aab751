// The least that a dynamic resource can cost: our one-line stub, in front of a provider that does nothing.
const pulumi = require("@pulumi/pulumi");
const { records } = require("./records");

const __provider = 'exports.handler = () => require(process.cwd() + "/floor-host").providerFor("floor:DnsRecord");';

for (const record of records) {
  new pulumi.CustomResource("pulumi-nodejs:dynamic/floor:DnsRecord", record.name, { ...record, __provider });
}
