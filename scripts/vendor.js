// Some dependencies are CommonJS, and `require` Node's own modules. A user's bundler cannot do that in an ES module,
// so the library would fail in their bundle. This turns each such dependency into one ES module in dist/vendor, and
// points the library's imports at it.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { dirname, join, posix, relative, sep } from "node:path";
import { build } from "esbuild";
import { writeLicenses } from "./licenses.js";
import { ROOT } from "./setup.js";

/** `scripts/check-bundle.js` fails when one is missing. */
const VENDORED = ["iconv-lite", "tinyglobby", "yaml", "yauzl"];

const require = createRequire(import.meta.url);
const dist = join(ROOT, "dist");
const outdir = join(dist, "vendor");

/** The ES module of a package, with every name that it exports. */
function entryOf(name) {
  const names = Object.keys(require(name)).filter((key) => key !== "default" && /^[a-z]\w*$/i.test(key));
  return `const library = require("${name}");
    export default library;
    export const { ${names.join(", ")} } = library;`;
}

const asModules = {
  name: "as-modules",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /./ }, ({ path, kind, namespace }) => {
      if (kind === "entry-point") return { path, namespace: "entry" };
      if (!isBuiltin(path)) return undefined;
      const builtin = path.replace(/^(node:)?/, "node:");
      if (namespace === "imported") return { path: builtin, external: true };
      return { path: builtin, namespace: namespace === "required" ? "imported" : "required" };
    });
    onLoad({ filter: /./, namespace: "entry" }, ({ path }) => ({ contents: entryOf(path), resolveDir: ROOT }));
    // `require` must give the module itself, which may be a function, and not an object of its exports.
    onLoad({ filter: /./, namespace: "required" }, ({ path }) => ({
      contents: `module.exports = require("${path}").default;`,
    }));
    onLoad({ filter: /./, namespace: "imported" }, ({ path }) => ({ contents: `export { default } from "${path}";` }));
  },
};

const { metafile } = await build({
  absWorkingDir: ROOT,
  entryPoints: Object.fromEntries(VENDORED.map((name) => [name, name])),
  outdir,
  bundle: true,
  format: "esm",
  platform: "node",
  target: "node20",
  minifyWhitespace: true,
  plugins: [asModules],
  metafile: true,
  logLevel: "warning",
});
writeLicenses(metafile, outdir);

/** The modules that tsc wrote. The build runs on any Node 20, and 20.0 has no `recursive` option. */
function modulesIn(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return path === outdir ? [] : modulesIn(path);
    return path.endsWith(".js") ? [path] : [];
  });
}

const imports = new RegExp(`(?<=^(?:import|export) [^"\\n]*from |\\bimport\\()"(${VENDORED.join("|")})"`, "gm");
for (const file of modulesIn(dist)) {
  const folder = relative(dirname(file), outdir).replaceAll(sep, posix.sep);
  const text = readFileSync(file, "utf8");
  const pointed = text.replace(imports, (_, library) => `"./${folder}/${library}.js"`);
  if (pointed !== text) writeFileSync(file, pointed);
}
