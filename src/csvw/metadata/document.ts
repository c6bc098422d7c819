/* Loads a metadata document, and applies its context. */
import { FileError } from "../../findings/errors.js";
import { storedBytes } from "../../input/bytes.js";
import type { Input } from "../../input/input.js";
import { CONTEXT_URL } from "../context.js";
import type { Loader, Resource } from "../model.js";
import { resolveUrl } from "../urls.js";
import { A_LANGUAGE, isLanguage } from "./language.js";
import { isObject, Place, shown, type JsonObject, type Scope } from "./place.js";

const MOST_MEBIBYTES = 16;
const CONTEXT_HINT = `Write "@context": "${CONTEXT_URL}", or an array of that and an object with @base or @language.`;
const LONG_BOUND = /("(?:min|max)(?:imum|Inclusive|Exclusive)"\s*:\s*)(-?[\d.]{16,})(?=\s*[,}])/g;

export async function readText(input: Input): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of storedBytes(input)) {
    if ((size += chunk.length) > MOST_MEBIBYTES * 1024 ** 2) {
      const message = `${input.name} is larger than the limit of ${MOST_MEBIBYTES} MiB for metadata.`;
      const hint = "Check that it is CSVW metadata. Tables can share one schema by its URL.";
      throw new FileError({ code: "csvw_metadata", file: input.name, message, hint });
    }
    chunks.push(chunk);
  }
  return new TextDecoder().decode(Buffer.concat(chunks));
}

export function parseDocument(text: string, file: string): unknown {
  try {
    JSON.parse(text);
  } catch (error) {
    // The parser's own message may quote the file, which need not be metadata at all.
    const position = /at position (\d+)/.exec(String(error))?.[1];
    const line = position === undefined ? undefined : text.slice(0, Number(position)).split("\n").length;
    const message = `${file} is not valid JSON${line === undefined ? "" : `, at line ${line}`}.`;
    const hint = "CSVW metadata is strict JSON: look for a missing quote or bracket, a stray comma or a comment.";
    throw new FileError({ code: "csvw_metadata", file, line, message, hint });
  }
  // As a JSON number, a long bound would lose digits.
  return JSON.parse(text.replace(LONG_BOUND, '$1"$2"'));
}

export async function readDocument({ input }: Resource): Promise<unknown> {
  return parseDocument(await readText(input), input.name);
}

export async function loadExisting(loader: Loader, url: string, referrer?: string): Promise<Resource> {
  const resource = await loader.load(url, referrer);
  if (resource) return resource;
  const file = loader.nameOf(url);
  const message = `${file}${referrer === undefined ? "" : `, which ${loader.nameOf(referrer)} names,`} does not exist.`;
  throw new FileError({ code: "file_missing", file, message, hint: "Check the path or URL, or restore the file." });
}

function localContext(context: unknown, place: Place): JsonObject {
  const [first, local = {}, ...more] = Array.isArray(context) ? (context as unknown[]) : [context];
  if (first === CONTEXT_URL && isObject(local) && more.length === 0) return local;
  return place.fail(context === undefined ? "is missing" : "is not the CSVW context", CONTEXT_HINT);
}

/**
 * A document's properties, and its root `Place` with the `@context` applied. A linked schema or dialect
 * may have no context: the vocabulary asks for one in section 5.2, and makes it optional in section 6.
 */
export function applyContext(
  document: unknown,
  outer: Omit<Scope, "base">,
  isLinked: boolean = false,
): { body: JsonObject; place: Place } {
  const scope: Scope = { ...outer, base: outer.url, language: undefined };
  const place: Place = new Place(scope);
  if (!isObject(document)) place.fail(`holds ${shown(document)}`, "CSVW metadata is one JSON object.");
  const { "@context": context, ...body } = document;
  if (context === undefined && (scope.lenient || isLinked)) return { body, place };
  for (const [key, value] of Object.entries(localContext(context, place.at("@context")))) {
    const here = place.at("@context").at(1).at(key);
    const ignore = (wanted: string): undefined => here.warn(`is ${shown(value)}, so it is ignored`, `Give ${wanted}.`);
    if (key === "@language") scope.language = isLanguage(value) ? value : ignore(A_LANGUAGE);
    else if (key !== "@base") here.fail("is not allowed", "A CSVW context can set only @base and @language.");
    else scope.base = (typeof value === "string" && resolveUrl(value, scope.url)) || (ignore("a URL") ?? scope.url);
  }
  return { body, place };
}
