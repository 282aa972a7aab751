// The records that all three contenders declare.
exports.records = Array.from({ length: Number(process.env.BENCH_RECORDS) }, (_, index) => ({
  zone: "example.com",
  name: `host-${index}`,
  type: "A",
  value: `203.0.113.${index % 250}`,
  ttl: 300,
}));
