// ESLint rules for the layout of src/. They see every kind of import: static, type-only and dynamic.
import { readdirSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import ts from "typescript";

/** The folders of src/, top first. Imports point down this list. */
const LAYERS = [
  "index",
  "cli",
  "report",
  "history",
  "commands",
  "project",
  "dataset",
  "config",
  "git",
  "convert",
  "csvw",
  "changes",
  "rules",
  "contract",
  "input",
  "stats",
  "values",
  "findings",
];
const MOST_FILES = 20;

/** Each import in a file's text: its `specifier`, its `offset`, and the file that it names (`target`) if relative. */
function importsIn(file, text) {
  const imports = [];
  const tree = ts.createSourceFile(file, text, ts.ScriptTarget.Latest);
  const visit = (node) => {
    const isDynamic = ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;
    const name = isDynamic
      ? node.arguments[0]
      : ts.isImportTypeNode(node)
        ? node.argument.literal
        : node.moduleSpecifier;
    if (name && ts.isStringLiteralLike(name)) {
      const target = name.text.startsWith(".") && path.resolve(file, "..", name.text.replace(/\.js$/, ".ts"));
      imports.push({ specifier: name.text, offset: name.getStart(tree), target });
    }
    ts.forEachChild(node, visit);
  };
  visit(tree);
  return imports;
}

const parsed = new Map();

/** The files that a file on disk imports. An editor keeps ESLint running, so a changed file is parsed again. */
function targetsOf(file) {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile()) return [];
  if (parsed.get(file)?.mtimeMs !== stats.mtimeMs) {
    const targets = importsIn(file, readFileSync(file, "utf8")).flatMap(({ target }) => target || []);
    parsed.set(file, { mtimeMs: stats.mtimeMs, targets });
  }
  return parsed.get(file).targets;
}

/** The shortest chain of imports from one file to another, if there is one. */
function chainBetween(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, chain] of chains) {
    if (file === to) return chain;
    for (const next of targetsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}

/** A rule that asks `problemOf(file, import)` for a message about each import. */
function importRule(problemOf) {
  const create = ({ filename, sourceCode, report }) => ({
    Program() {
      for (const each of importsIn(filename, sourceCode.text)) {
        const message = problemOf(filename, each);
        if (message) report({ loc: sourceCode.getLocFromIndex(each.offset), message });
      }
    },
  });
  return { meta: { type: "problem", schema: [] }, create };
}

/** The ESLint config that applies these rules to the folder src/ of `root`. */
export function layoutConfig(root) {
  const nameOf = (file) => path.relative(path.join(root, "src"), file).replaceAll(path.sep, "/");
  const layerOf = (file) => path.parse(nameOf(file).split("/")[0]).name;

  const layers = importRule((file, { specifier, target }) => {
    const from = layerOf(file);
    if (/^(node:)?child_process$/.test(specifier) && from !== "git") return "Only src/git starts a process.";
    if (!target) return undefined;
    const to = layerOf(target);
    if (!LAYERS.includes(from) || !LAYERS.includes(to)) return "Both ends of an import belong in a layer of src/.";
    if (from === "index" && to === "cli") return "The library never imports the command line.";
    return LAYERS.indexOf(to) < LAYERS.indexOf(from) && `${from} is below ${to}, so it cannot import it.`;
  });

  const cycles = importRule((file, { target }) => {
    const chain = target && chainBetween(target, file);
    return chain && `Import cycle: ${[file, ...chain].map(nameOf).join(" → ")}.`;
  });

  const fastPath = importRule((file, { target }) => {
    const fromOutside =
      target && nameOf(target).startsWith("input/csv/fast/") && !nameOf(file).startsWith("input/csv/");
    return fromOutside && "Only src/input/csv imports its fast path.";
  });

  const folderSize = {
    meta: { type: "problem", schema: [] },
    create: ({ filename, report }) => ({
      Program() {
        const folder = path.dirname(filename);
        const files = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isFile());
        if (files.length <= MOST_FILES || nameOf(folder) === "cli") return;
        const message = `This folder has ${files.length} files, and ${MOST_FILES} is the limit. Split it.`;
        report({ loc: { line: 1, column: 0 }, message });
      },
    }),
  };

  const rules = { layers, "no-cycles": cycles, "private-fast-path": fastPath, "folder-size": folderSize };
  return {
    files: ["src/**/*.ts"],
    plugins: { layout: { rules } },
    rules: Object.fromEntries(Object.keys(rules).map((name) => [`layout/${name}`, "error"])),
  };
}
