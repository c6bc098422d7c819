// Installing and building on demand. Plain JavaScript with no dependencies, since it runs before there are any.
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = dirname(dirname(fileURLToPath(import.meta.url)));
export const BIN = join(ROOT, "dist", "cli", "bin.js");
const KERNEL_SOURCES = ["wasm/skim.ts", "wasm/numbers.ts", "wasm/automaton.ts"];

/** Output goes to stderr, which leaves stdout to the command that the user asked for. */
function run(command, args, shell = false) {
  const { status, error } = spawnSync(command, args, { cwd: ROOT, stdio: ["ignore", 2, 2], shell });
  if (error) console.error(`Cannot run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

export function installIfNeeded() {
  const { dependencies, devDependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const modules = join(ROOT, "node_modules");
  const names = Object.keys({ ...dependencies, ...devDependencies });
  if (names.every((name) => existsSync(join(modules, name, "package.json")))) return;
  console.error("Installing dependencies…");
  const command = existsSync(modules) ? ["install", "--no-save"] : ["ci"];
  // An outer `npm pack --dry-run` or `npm install --global` hands its flags down through the environment.
  const flags = ["--include=dev", "--ignore-scripts", "--no-audit", "--no-fund", "--no-dry-run", "--no-global"];
  run("npm", [...command, ...flags], process.platform === "win32");
}

function lastChange(files) {
  return Math.max(...files.map((file) => statSync(join(ROOT, file)).mtimeMs));
}

/** The tests load the kernel too, so it is built apart from the rest. */
export function buildKernelIfNeeded() {
  const [source, output] = ["skim.ts", "skim.wasm"].map((file) => join(ROOT, "wasm", file));
  if (existsSync(output) && statSync(output).mtimeMs > lastChange(KERNEL_SOURCES)) return;
  const flags = ["-O3", "--enable", "simd", "--runtime", "stub", "--noAssert", "--initialMemory", "128"];
  run(process.execPath, [
    join(ROOT, "node_modules", "assemblyscript", "bin", "asc.js"),
    source,
    "-o",
    output,
    ...flags,
  ]);
}

export function build() {
  buildKernelIfNeeded();
  rmSync(join(ROOT, "dist"), { recursive: true, force: true });
  run(process.execPath, [join(ROOT, "node_modules", "typescript", "bin", "tsc"), "--noEmitOnError"]);
  run(process.execPath, [join(ROOT, "scripts", "vendor.js")]);
  run(process.execPath, [join(ROOT, "scripts", "bundle.js")]);
  chmodSync(BIN, 0o755);
}

export function buildIfNeeded() {
  const sources = readdirSync(join(ROOT, "src"), { recursive: true }).map((file) => join("src", file));
  const changed = lastChange(["tsconfig.json", ...KERNEL_SOURCES, "src", ...sources]);
  if (existsSync(BIN) && statSync(BIN).mtimeMs >= changed) return;
  console.error("Building…");
  build();
}
