import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { readZoneFile } from "../provider/dns/zone-file";
import { inScratch, printTable, Samples, seconds } from "./measure";

const RECORDS = 5000;

function lineAt(index: number): string {
  const data = [
    `A 203.0.113.${index % 250}`,
    `MX 10 mail${index} ; relative`,
    `TXT ( "v=DKIM1; k=rsa; "\n  "p=${"A".repeat(200)}" )`,
    `CNAME host${index}.example.net.`,
  ];
  return `name${index} 300 IN ${data[index % data.length]}\n`;
}

export function benchmarkZoneFile(runs: number): Promise<void> {
  return inScratch(async (folder) => {
    const path = join(folder, "example.com.zone");
    writeFileSync(path, Array.from({ length: RECORDS }, (_, index) => lineAt(index)).join(""));
    const samples = new Samples();
    let read = 0;
    for (let run = 0; run < runs; run++)
      samples.add("read", await seconds(() => (read = readZoneFile(path, { origin: "example.com" }).length)));
    printTable("Reading a zone file", ["Records", "Time"], [[read, samples.show("read")]]);
  });
}
