// Usage: npm run bench, for every table against DuckDB. Arguments go to bench/compare.ts, which then runs alone.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const args: string[] = process.argv.slice(2);
for (const script of args.length > 0 ? ["compare.ts"] : ["compare.ts", "rules.ts", "drops.ts"]) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  execFileSync(process.execPath, [...process.execArgv, path, ...args], { stdio: "inherit" });
  console.log();
}
