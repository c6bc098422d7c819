// Runs a TypeScript or JavaScript config. Sucrase compiles it, and one that needs nothing but `defineConfig` runs
// at once. Any other is left to jiti, which resolves imports but takes several times as long to start.
import { createRequire } from "node:module";
import { dirname, extname, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { compileFunction } from "node:vm";
import { defineConfig } from "./define.js";
import { type ConfigFile, PACKAGE_NAME } from "./find.js";
import { isRecord, unloadableError } from "./mistakes.js";

/** The variable in which sucrase keeps the import of this package. */
const OUR_IMPORT = "_flatcontracts";

/** The text of each token. Comments are left out, and so is the text of templates, which could pass for a name. */
async function tokensOf(code: string): Promise<string[]> {
  const { tokenizer, tokTypes } = await import("acorn");
  return [...tokenizer(code, { ecmaVersion: "latest", sourceType: "module" })]
    .filter(({ type }) => type !== tokTypes.template)
    .map(({ start, end }) => code.slice(start, end));
}

function needsJiti(tokens: readonly string[]): boolean {
  return tokens.some((token, at) => {
    if (token === "require") return tokens[at - 2] !== OUR_IMPORT;
    if (token === OUR_IMPORT) return tokens[at + 2] !== "require" && tokens[at + 2] !== "defineConfig";
    if (token === "import" || token === "module") return tokens[at + 1] === ".";
    return token === "await" || token === "__dirname" || token === "__filename";
  });
}

function runCompiled(code: string, path: string): object {
  const exports = {};
  // `defineConfig` is in scope even where the config does not import it.
  const options = { filename: path, contextExtensions: [{ defineConfig }] };
  compileFunction(code, ["exports", "require"], options)(exports, (): object => ({ defineConfig }));
  return exports;
}

async function runWithJiti({ path, text }: ConfigFile, async: boolean): Promise<unknown> {
  const { createJiti } = await import("jiti");
  // The public API (src/index.ts, or its built form) is loaded by URL, since importing it would make a cycle.
  const library: unknown = await import(new URL(`../index${extname(import.meta.url)}`, import.meta.url).href);
  const jiti = createJiti(path, { fsCache: false, moduleCache: false, virtualModules: { [PACKAGE_NAME]: library } });
  const { cache } = createRequire(path);
  const cachedBefore = new Set(Object.keys(cache));
  try {
    return await jiti.evalModule(text, { filename: path, async, forceTranspile: true });
  } finally {
    // JSON and CommonJS files pass through Node's cache whatever jiti is told.
    for (const file of Object.keys(cache)) if (!cachedBefore.has(file) && isUsersFile(file)) delete cache[file];
  }
}

function isUsersFile(path: string): boolean {
  const ownCode = fileURLToPath(new URL("..", import.meta.url));
  return !path.split(sep).includes("node_modules") && !path.startsWith(ownCode);
}

/** Where the user's code went wrong: from the parser's `loc`, jiti's message, or else the stack. */
function placeOf(error: unknown, configPath: string): { path: string; line?: number } {
  if (!isRecord(error)) return { path: configPath };
  if (isRecord(error.loc)) return { path: configPath, line: Number(error.loc.line) };
  const places = /(?:^ *(?:at (?:async )?)?|\()((?:file:\/\/|[A-Za-z]:)?[/\\].*?):(\d+)(?::\d+)?\)?$/gm;
  for (const [, file, line] of String(error.stack).matchAll(places)) {
    const path = file!.startsWith("file:") ? fileURLToPath(file!) : file!;
    if (path === configPath || (isUsersFile(path) && path.startsWith(dirname(configPath)))) {
      return { path, line: Number(line) };
    }
  }
  return { path: configPath };
}

function reasonOf(error: unknown): string {
  const [firstLine = ""] = String(error).split("\n");
  return firstLine
    .replace(/^Error: (ParseError: )?/, (_, parse): string => (parse ? "SyntaxError: " : ""))
    .replace(/\s*(\(\d+:\d+\))?\s*$/, "");
}

async function defaultExportOf(file: ConfigFile): Promise<unknown> {
  const { transform } = await import("sucrase");
  const { code } = transform(file.text, { transforms: ["typescript", "imports"], disableESTransforms: true });
  const tokens = await tokensOf(code);
  // jiti is asynchronous only if it must be: it then leaves imported JavaScript to Node, which never reads it again.
  const exports = needsJiti(tokens) ? await runWithJiti(file, tokens.includes("await")) : runCompiled(code, file.path);
  if (isRecord(exports) && Object.hasOwn(exports, "default")) return exports.default;
  return tokens.some((token, at) => token === "module" && tokens[at + 2] === "exports") ? exports : undefined;
}

/** What the file exports by default. Errors name files relative to `cwd`. */
export async function runConfig(file: ConfigFile, cwd: string): Promise<unknown> {
  let config: unknown;
  try {
    config = await defaultExportOf(file);
  } catch (error) {
    const { path, line } = placeOf(error, file.path);
    throw unloadableError(relative(cwd, path), line, reasonOf(error));
  }
  if (config !== undefined) return config;
  const reason = "it has no default export; expected `export default defineConfig({ datasets: { … } })`";
  throw unloadableError(relative(cwd, file.path), undefined, reason);
}
