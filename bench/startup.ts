// Usage: npm run build && node --import tsx bench/startup.ts
import { execFileSync } from "node:child_process";
import { linkSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { dataFile, FOLDER, DATA_KINDS } from "./data.js";
import { FLAT, measure, medians, shown } from "./measure.js";

function project(name: string, files: Record<string, string>): string {
  const folder = join(FOLDER, name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const [file, source] of Object.entries(files)) linkSync(source, join(folder, `${file}.csv`));
  const datasets = Object.fromEntries(Object.keys(files).map((file) => [file, { path: `${file}.csv` }]));
  const config = `import { defineConfig } from "flat-contracts";\n\nexport default defineConfig(${JSON.stringify({ datasets })});\n`;
  writeFileSync(join(folder, "flat.config.ts"), config);
  measure([FLAT, "generate"], folder);
  const git = ["-c", "core.compression=0", "-c", "user.name=Bench", "-c", "user.email=bench@example.invalid"];
  for (const args of [
    ["init", "-q"],
    ["add", "."],
    ["commit", "-qm", "Data"],
  ])
    execFileSync("git", [...git, ...args], { cwd: folder });
  return folder;
}

const small: string = dataFile("small", DATA_KINDS.mixed!, { rows: 100 });
const many = (count: number): Record<string, string> =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`d${at}`, small]));

const folders: [string, string][] = [
  ["three datasets of 100 rows", project("three", many(3))],
  ["this repository's examples", fileURLToPath(new URL("..", import.meta.url))],
];
for (const [name, folder] of folders) {
  const [bare, check] = medians(
    [
      ["-e", "0"],
      [FLAT, "check"],
    ],
    folder,
    11,
  );
  console.log(`${name}: ${((check!.seconds - bare!.seconds) * 1000).toFixed(0)} ms more than node -e 0`);
}
console.log(`500 datasets of 100 rows: ${shown(medians([[FLAT, "check"]], project("many", many(500)), 3)[0]!)}`);

if (!process.argv.includes("--small")) {
  const large = project("repeat", { data: dataFile("mixed-1000", DATA_KINDS.mixed!, { bytes: 1e9 }) });
  console.log(
    `a committed 1 GB, first: ${shown(measure([FLAT, "check"], large))}; again: ${shown(medians([[FLAT, "check"]], large, 3)[0]!)}`,
  );
  rmSync(large, { recursive: true });
}
