// Runs a TypeScript or JavaScript config in the cheapest way that it allows: as it stands, through sucrase when
// it has types, or through jiti when it imports other things. Each costs several times the one before.
import { createRequire } from "node:module";
import { dirname, extname, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { compileFunction } from "node:vm";
import { defineConfig } from "./define.js";
import { type ConfigFile, PACKAGE_NAME } from "./find.js";
import { isRecord, unloadableError } from "./mistakes.js";

type Body = (exports: object, require: () => object) => void;

const GAP = String.raw`(?:\s|//.*\r?\n)*`;
const USUAL_OPENING = new RegExp(
  String.raw`^${GAP}(?:import \{ ?defineConfig ?\} from ["']${PACKAGE_NAME}["'];?${GAP})?export default\b`,
);

/** A false alarm from a comment or a string only costs time. */
const NEEDS_MODULES =
  /\b(?:require|await|import\s*[.(]|module\.|__dirname|__filename|_flatcontracts\.(?!defineConfig\b))/;

function compile(code: string, path: string): Body {
  return compileFunction(`"use strict";${code}`, ["exports", "require"], { filename: path }) as Body;
}

/** The usual config is JavaScript already, but for its opening lines. */
function compileAsItStands({ path, text }: ConfigFile): Body | undefined {
  const opening = USUAL_OPENING.exec(text)?.[0];
  const rest = text.slice(opening?.length);
  // `f<T>(x)` is valid in both languages, with different meanings.
  if (opening === undefined || /\w\s*<[^<]*>\s*[(`]/.test(rest) || NEEDS_MODULES.test(rest)) return undefined;
  try {
    return compile(`const { defineConfig } = require();${opening.replace(/[^\n]/g, "")}exports.default =${rest}`, path);
  } catch {
    return undefined;
  }
}

async function compileWithSucrase({ path, text }: ConfigFile): Promise<Body | undefined> {
  const { transform } = await import("sucrase");
  const { code } = transform(text, { transforms: ["typescript", "imports"], disableESTransforms: true });
  const beyondOurImport = code.replace(`var _flatcontracts = require('${PACKAGE_NAME}');`, "");
  return NEEDS_MODULES.test(beyondOurImport) ? undefined : compile(code, path);
}

async function runWithJiti({ path, text }: ConfigFile): Promise<unknown> {
  const { createJiti } = await import("jiti");
  // By URL, since an import of the public API would be circular. It is src/index.ts or its built form.
  const library: unknown = await import(new URL(`../index${extname(import.meta.url)}`, import.meta.url).href);
  const jiti = createJiti(path, { fsCache: false, moduleCache: false, virtualModules: { [PACKAGE_NAME]: library } });
  const { cache } = createRequire(path);
  const cachedBefore = new Set(Object.keys(cache));
  try {
    // When asynchronous, jiti leaves imported JavaScript modules to Node, which would never read them again.
    const async = /\bawait\b/.test(text);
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

/** Where the user's code went wrong: from sucrase's `loc`, jiti's message, or else the stack. */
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

async function exportsOf(file: ConfigFile): Promise<unknown> {
  const body = compileAsItStands(file) ?? (await compileWithSucrase(file));
  if (!body) return runWithJiti(file);
  const exports = {};
  body(exports, (): object => ({ defineConfig }));
  return exports;
}

/** What the file exports by default. Errors name files relative to `cwd`. */
export async function runConfig(file: ConfigFile, cwd: string): Promise<unknown> {
  let config: unknown;
  try {
    const exports = await exportsOf(file);
    const commonJs = /\bmodule\.exports\s*=/.test(file.text) ? exports : undefined;
    config = await (isRecord(exports) && Object.hasOwn(exports, "default") ? exports.default : commonJs);
  } catch (error) {
    const { path, line } = placeOf(error, file.path);
    throw unloadableError(relative(cwd, path), line, reasonOf(error));
  }
  if (config !== undefined) return config;
  const reason = "it has no default export; expected `export default defineConfig({ datasets: { … } })`";
  throw unloadableError(relative(cwd, file.path), undefined, reason);
}
