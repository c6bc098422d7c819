import path from "node:path";
import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import tseslint from "typescript-eslint";

const SOURCE = path.join(import.meta.dirname, "src");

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

function layerOf(file) {
  return path.parse(path.relative(SOURCE, file).split(path.sep)[0]).name;
}

function importProblem(file, specifier) {
  const from = layerOf(file);
  if (/^simple-git($|\/)/.test(specifier) && from !== "git") return "Only src/git uses simple-git.";
  if (!specifier.startsWith(".")) return undefined;
  const to = layerOf(path.resolve(path.dirname(file), specifier));
  if (!LAYERS.includes(from) || !LAYERS.includes(to)) return "Both ends of an import belong in a layer of src/.";
  if (from === "index" && to === "cli") return "The library never imports the command line.";
  return LAYERS.indexOf(to) < LAYERS.indexOf(from) ? `${from} is below ${to}, so it cannot import it.` : undefined;
}

/** Unlike no-restricted-imports, this sees import() too, which is how the heavy modules are loaded. */
const layers = {
  meta: { type: "problem", schema: [] },
  create: (context) => ({
    "ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration, TSImportType"(node) {
      const specifier = node.source?.value;
      const message = typeof specifier === "string" && importProblem(context.filename, specifier);
      if (message) context.report({ node, message });
    },
  }),
};

export default defineConfig(
  globalIgnores(["dist/", "test/**/fixtures/"]),
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: { console: "readonly", process: "readonly" } },
    rules: {
      eqeqeq: ["error", "always", { null: "ignore" }],
      "no-new-func": "error",
      "@typescript-eslint/no-explicit-any": "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    files: ["src/**/*.ts"],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    plugins: { layout: { rules: { layers } } },
    rules: {
      "layout/layers": "error",
      "max-lines": ["error", 400],
      "@typescript-eslint/await-thenable": "error",
      "@typescript-eslint/explicit-function-return-type": "error",
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/no-misused-promises": "error",
    },
  },
  {
    files: ["src/**/*.ts"],
    ignores: ["src/cli/**"],
    rules: {
      "no-console": "error",
      "no-restricted-properties": [
        "error",
        ...["exit", "exitCode", "stdout", "stderr"].map((property) => ({
          object: "process",
          property,
          message: "Only src/cli prints or exits.",
        })),
      ],
    },
  },
);
