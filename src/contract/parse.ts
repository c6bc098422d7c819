import type { ZodType } from "zod";
import { FileError } from "../findings/errors.js";
import { TOOL } from "../findings/version.js";
import type { Contract } from "./document.js";
import { yamlLibrary } from "./full-yaml.js";
import { quickYaml } from "./quick-yaml.js";
import { NEWEST_SCHEMA_VERSION } from "./version.js";
import { impliedTerms } from "./text.js";

const RESTORE = "Restore it from Git, or write it afresh with `flat generate --reset`.";

/** The line of a value in a contract's text, or of the nearest thing that holds it. */
export function lineFinder(text: string): (path: readonly PropertyKey[]) => number {
  const { isNode, LineCounter, parseDocument } = yamlLibrary();
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter });
  return (path) => {
    for (let depth = path.length; depth > 0; depth--) {
      const node = document.getIn(path.slice(0, depth), true);
      if (isNode(node) && node.range) return lineCounter.linePos(node.range[0]).line;
    }
    return 1;
  };
}

function fullYaml(text: string, refuse: (line: number, problem: string) => FileError): unknown {
  const document = yamlLibrary().parseDocument(text);
  const [broken] = document.errors;
  if (broken) throw refuse(broken.linePos?.[0].line ?? 1, `${broken.message.replace(/ at line \d+[^]*/, "")}.`);
  try {
    return document.toJS();
  } catch (error) {
    throw refuse(1, `${(error as Error).message}.`);
  }
}

/** JSON that prints back as it was written has no repeated key for `JSON.parse` to pass over. */
function quickJson(text: string): unknown {
  try {
    const value: unknown = text.startsWith("{") ? JSON.parse(text) : undefined;
    return JSON.stringify(value, null, 2) === text.trimEnd() ? value : undefined;
  } catch {
    return undefined;
  }
}

function withImpliedTerms(value: Partial<Contract>): unknown {
  return value.source?.format ? { ...value, source: { ...impliedTerms(value.source), ...value.source } } : value;
}

/** Reads the YAML or JSON text of a contract. Throws an error that names the line when it is not one. */
export function parseWithSchema(schema: ZodType<Contract>, text: string, file: string): Contract {
  const refuse = (line: number, problem: string, hint: string = RESTORE): FileError =>
    new FileError({ code: "contract_invalid", file, line, message: `${file}, line ${line}: ${problem}`, hint });

  const marker = /^(<{7}|={7}|>{7})(?=\s|$)/m.exec(text);
  if (marker) {
    const hint = "Take either side of the conflict, then run `flat generate`.";
    throw refuse(text.slice(0, marker.index).split("\n").length, "it has merge conflict markers.", hint);
  }
  const value = quickJson(text) ?? quickYaml(text) ?? fullYaml(text, refuse);
  const version = (value as { schema_version?: unknown } | null)?.schema_version;
  if (version === undefined) throw refuse(1, "it has no schema_version, so it is not a contract.");
  if (typeof version === "number" && version > NEWEST_SCHEMA_VERSION) {
    const problem = `schema_version ${version} is newer than this version can read: upgrade ${TOOL}.`;
    throw refuse(lineFinder(text)(["schema_version"]), problem, `Upgrade ${TOOL}; the file is left as it is.`);
  }
  const result = schema.safeParse(withImpliedTerms(value as Partial<Contract>));
  if (!result.success) {
    const issue = result.error.issues[0]!;
    const path = issue.code === "unrecognized_keys" ? [...issue.path, issue.keys[0]!] : issue.path;
    const place = path.map((key) => (typeof key === "number" ? `[${key}]` : `.${String(key)}`)).join("");
    throw refuse(lineFinder(text)(path), `${place.slice(1)}: ${issue.message.replace(/^Invalid \w+: /, "")}.`);
  }
  // A merge of two branches can leave indexes stale; the order of the list is what counts.
  const places = new Map(result.data.columns.map(({ index }, at) => [index, at]));
  for (const [at, column] of result.data.columns.entries()) column.index = at;
  for (const issue of result.data.issues)
    issue.column_index = places.get(issue.column_index ?? -1) ?? issue.column_index;
  return result.data;
}
