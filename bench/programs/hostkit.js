const { lunanode } = require("pulumi-hostkit");
const { records } = require("./records");

for (const record of records) new lunanode.DnsRecord(record.name, record);
