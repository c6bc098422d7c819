// Bundles the command line over tsc's output. Node takes longer to find and compile hundreds of small modules than
// a small check takes to run.
import { spawnSync } from "node:child_process";
import { copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { parse, tokTypes } from "acorn";
import { build } from "esbuild";
import { writeLicenses } from "./licenses.js";
import { ROOT } from "./setup.js";

/** The dependencies that most commands load, and those that `require` cannot load. The rest stay outside. */
const BUNDLED = [
  "acorn",
  "commander",
  "csv-parse",
  "hyparquet",
  "picocolors",
  "picomatch",
  "sucrase",
  "tinyglobby",
  "url-template",
  "zod",
];

/** Zod's messages in other languages are never shown, and would add 300 kB for Node to parse at every start. */
const englishOnly = {
  name: "english-only",
  setup: ({ onLoad }) =>
    onLoad({ filter: /zod[\\/]v4[\\/]locales[\\/]index\.js$/ }, () => ({
      contents: 'export { default as en } from "./en.js";',
    })),
};

/** Loads a common package with `require`, since the first `import()` has to start Node's loader of ES modules. */
const requireCommon = {
  name: "require-common",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^re2js$/ }, ({ path, kind }) =>
      kind === "dynamic-import" ? { path, namespace: "required" } : undefined,
    );
    onLoad({ filter: /./, namespace: "required" }, ({ path }) => ({
      contents: `module.exports = require("${path}");`,
    }));
  },
};

/** A check that passes never needs the YAML library, so it is loaded on the first call. */
const lazyYaml = {
  name: "lazy-yaml",
  setup: ({ onLoad }) =>
    onLoad({ filter: /contract[\\/]full-yaml\.ts$/ }, () => ({
      contents: 'export const yamlLibrary = () => require("yaml");',
    })),
};

/**
 * One character past Latin-1 makes V8 hold a whole source at two bytes a character, in every thread. esbuild escapes
 * those of strings, and leaves those of regular expressions and tagged templates.
 */
function asAscii(code) {
  if (/\\[\u0080-\uffff]/.test(code)) throw new Error("A backslash stands before a character that is not ASCII.");
  return code.replace(/[\u0080-\uffff]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

const outdir = join(ROOT, "dist", "cli");
const { dependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
rmSync(outdir, { recursive: true, force: true });
const { metafile } = await build({
  absWorkingDir: ROOT,
  // Each bundle lands two folders below the root, as the sources are, so paths from import.meta.url still hold.
  entryPoints: { "bin.bundle": "src/cli/bin.ts", "worker.bundle": "src/dataset/threads/worker.ts" },
  outdir,
  bundle: true,
  // One CommonJS file, whose modules run only when a command first needs them, starts fastest.
  format: "cjs",
  platform: "node",
  target: "node20",
  minifyWhitespace: true,
  minifySyntax: true,
  // Short names save a fifth of the time that Node takes to parse the bundle. FLAT_DEBUG=1 keeps the real ones.
  minifyIdentifiers: !process.env.FLAT_DEBUG,
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  define: { "import.meta.url": "bundleUrl" },
  banner: { js: '"use strict";const bundleUrl=require("node:url").pathToFileURL(__filename).href;' },
  // Its ES modules make a smaller bundle than its CommonJS.
  alias: { sucrase: "sucrase/dist/esm/index.js" },
  plugins: [englishOnly, lazyYaml, requireCommon],
  metafile: true,
  logLevel: "warning",
});

// Node would parse a whole bundle at every start. So each becomes one function, which launch.cjs compiles with what V8
// learnt of it here. Such code cannot use `import()`, so the launcher lends it one.
for (const path of Object.keys(metafile.outputs)) {
  const file = join(ROOT, path);
  let body = asAscii(readFileSync(file, "utf8").replace(/^#!.*/, ""));
  const starts = [];
  // By its tokens, since strings hold the same text.
  parse(body, { ecmaVersion: "latest", onToken: ({ type, start }) => type === tokTypes._import && starts.push(start) });
  for (const start of starts.filter((at) => body[at + 6] === "(").reverse())
    body = `${body.slice(0, start)}lentImport${body.slice(start + 6)}`;
  const source = `(function (require, __filename, lentImport) {${body}\n})`;
  writeFileSync(file, source);
  writeFileSync(file.replace(/js$/, "cache"), new Script(source).createCachedData());
  copyFileSync(join(ROOT, "scripts", "launch.cjs"), file.replace(".bundle", ""));
}

writeLicenses(metafile, outdir);
writeFileSync(join(outdir, "package.json"), '{ "type": "commonjs" }\n');

// The verdict does not matter here, and if the run fails, the cache from above stays.
const warmUp = [join(ROOT, "scripts", "warm-cache.cjs"), "check", "--no-cache"];
spawnSync(process.execPath, warmUp, { cwd: ROOT, env: { PATH: process.env.PATH }, stdio: "ignore" });
