// Installs the package outside the checkout and uses it as a newcomer would.
// Usage: node scripts/check-package.js [tarball] [git]. The default is both; `git` installs the last commit.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { installIfNeeded, ROOT } from "./setup.js";

const CONSUMER = `import { check, profileFile, readRows, schemaFromProfile, type Config, type DataInput } from "flat-contracts";

// @ts-expect-error The types are real ones, which refuse a misspelt option.
export const misspelt: Config = { datasets: { daily: { path: "daily.csv", nulTokens: [] } } };

const report = await check({ cwd: "." });
const ok: boolean = report.ok;
if (!ok) throw new Error("check() failed");

const text = "id,qty\\n1,5\\n";
const contract = schemaFromProfile({ profile: await profileFile({ input: { text } }) });
export const inputs: DataInput[] = [new Blob([text]), new Blob([text]).stream(), new TextEncoder().encode(text)];
for await (const row of readRows<{ id: number; qty: number }>({ input: inputs[1], contract })) {
  const qty: number = row.ok ? row.value.qty : row.reasons.length;
  if (qty !== 5) throw new Error("readRows() failed");
}
`;

// With no @types/node and no skipLibCheck: the published types have to stand alone.
const TSCONFIG = {
  compilerOptions: { strict: true, target: "ES2022", module: "NodeNext", types: [], outDir: "out" },
  files: ["consumer.ts", "flat.config.ts"],
};

function run(cwd, command, args, expected = 0) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: "utf8" });
  const account = `${command} ${args.join(" ")} exited ${status}, not ${expected}\n${error ?? stdout + stderr}`;
  assert.equal(status, expected, account);
  return stdout;
}

const SOURCES = {
  tarball(scratch) {
    run(ROOT, "npm", ["pack", "--pack-destination", scratch]);
    return join(scratch, readdirSync(scratch)[0]);
  },
  git: () => `git+${pathToFileURL(ROOT).href}`,
};

function tryOut(source, app) {
  const flat = (args, expected) => run(app, join(app, "node_modules", ".bin", "flat"), args, expected);
  mkdirSync(join(app, "data"), { recursive: true });
  writeFileSync(join(app, "package.json"), JSON.stringify({ private: true, type: "module" }));
  writeFileSync(join(app, "data", "daily.csv"), "id,qty\n1,5\n2,7\n");
  run(app, "git", ["init", "--quiet"]);
  // npm 12 refuses a Git URL without this.
  if (source.startsWith("git+")) writeFileSync(join(app, ".npmrc"), "allow-git=root\n");
  run(app, "npm", ["install", "--save-dev", "--prefer-offline", "--no-audit", "--no-fund", source]);

  flat(["init"]);
  assert.ok(existsSync(join(app, "schemas", "daily.schema.yaml")), "init wrote no contract");
  flat(["check"]);

  writeFileSync(join(app, "consumer.ts"), CONSUMER);
  writeFileSync(join(app, "tsconfig.json"), JSON.stringify(TSCONFIG));
  run(app, process.execPath, [join(ROOT, "node_modules", "typescript", "bin", "tsc")]);
  run(app, process.execPath, [join("out", "consumer.js")]);
  // The config imports every published type, and must compile without the DOM's too. Only zod's need a `URL`.
  writeFileSync(join(app, "url.d.ts"), "interface URL {}");
  const withoutDom = {
    compilerOptions: { ...TSCONFIG.compilerOptions, lib: ["ES2022"] },
    files: ["flat.config.ts", "url.d.ts"],
  };
  writeFileSync(join(app, "tsconfig.json"), JSON.stringify(withoutDom));
  run(app, process.execPath, [join(ROOT, "node_modules", "typescript", "bin", "tsc")]);

  writeFileSync(join(app, "data", "daily.csv"), "id,qty\n1,5\n2,seven\n");
  assert.match(flat(["check"], 1), /qty/);
}

installIfNeeded();
for (const way of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SOURCES)) {
  assert.ok(Object.hasOwn(SOURCES, way), `Expected tarball or git, not ${way}`);
  const scratch = mkdtempSync(join(tmpdir(), "flat-package-"));
  try {
    tryOut(SOURCES[way](scratch), join(scratch, "app"));
    console.log(`ok   installed from ${way}: init, check, types and library`);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
