// Usage: npm run build && node --import tsx bench/csvw.ts
import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import type { Readable } from "node:stream";
import { setTimeout } from "node:timers/promises";
import { FLAT, PEAK, shown } from "./measure.js";

const ROWS = 1_000_000;
const LIMIT_MEBIBYTES = 300;
const folder: string = mkdtempSync(join(tmpdir(), "flat-bench-"));

writeFileSync(join(folder, "trees.csv"), "id,street,height,planted,tags\n");
for (let start = 0; start < ROWS; start += 10_000) {
  const lines = Array.from({ length: 10_000 }, (_, at) => {
    const id = start + at;
    return `${id},"Street ${id % 977}, north",${id % 40}.${id % 97},${1 + (id % 12)}/${1 + (id % 28)}/2010,oak t${id % 7}\n`;
  });
  appendFileSync(join(folder, "trees.csv"), lines.join(""));
}
writeFileSync(
  join(folder, "trees.json"),
  JSON.stringify({
    "@context": "http://www.w3.org/ns/csvw",
    url: "trees.csv",
    tableSchema: {
      aboutUrl: "#tree-{id}",
      primaryKey: "id",
      columns: [
        { name: "id", datatype: "integer" },
        { name: "street" },
        { name: "height", datatype: "decimal" },
        { name: "planted", datatype: { base: "date", format: "M/d/yyyy" } },
        { name: "tags", separator: " " },
      ].map((column) => ({ ...column, titles: column.name })),
    },
  }),
);

for (const command of ["validate", "json", "rdf"]) {
  const start = performance.now();
  const child = spawn(process.execPath, ["--require", PEAK, FLAT, "csvw", command, "trees.json"], {
    cwd: folder,
    stdio: ["ignore", "pipe", "inherit", "pipe"],
  });
  const [closed, peak] = [once(child, "close"), text(child.stdio[3] as Readable)];
  let bytes = 0;
  for await (const chunk of child.stdout as AsyncIterable<Buffer>) {
    // A reader that stalls shows whether output piles up in memory.
    if (bytes === 0 && command !== "validate") await setTimeout(5000);
    bytes += chunk.length;
  }
  const [status] = (await closed) as [number | null];
  const measured = { seconds: (performance.now() - start) / 1000, mebibytes: Number(await peak) / 1024 };
  console.log(`flat csvw ${command}: ${shown(measured)}, ${(bytes / 1e6).toFixed(0)} MB of output`);
  if (status !== 0 || !(measured.mebibytes < LIMIT_MEBIBYTES)) process.exitCode = 1;
}
rmSync(folder, { recursive: true });
