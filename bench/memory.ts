// Usage: npm run build && node --import tsx bench/memory.ts
import { dirname } from "node:path";
import { dataFile, SHAPES } from "./data.js";
import { FLAT, measure, shown } from "./measure.js";

for (const megabytes of [100, 1000]) {
  const path = dataFile(`mixed-${megabytes}`, SHAPES.mixed!, { bytes: megabytes * 1e6 });
  console.log(`flat infer, ${megabytes} MB: ${shown(measure([FLAT, "infer", path], dirname(path)))}`);
}
