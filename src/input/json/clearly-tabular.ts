// Most `.json` files in a repository are settings. A table that is missed can be added by hand, so doubt means no.
import { onlyFileError } from "../../findings/errors.js";
import { isInToolFolder, isToolJson } from "../file-names.js";
import type { Input } from "../input.js";
import { JsonRecords } from "./records.js";
import { ESCAPED, LIST, OBJECT, STEP, type Tape } from "./tape.js";

/** Keys that documents for tools have near their top: schemas, manifests, lock files, notebooks and the like. */
const TOOL_KEY =
  /"(?:\$schema|\$ref|compilerOptions|lockfileVersion|devDependencies|manifest_version|nbformat|openapi|stateMutability|internalType)"\s*:/;
/** The keys under which services put their records. */
const USUAL_POINTER = /^\/(?:data|results?|records|rows|items|features|values?|entries|observations)$/i;
const LEAST_RECORDS = 3;
/** Under any other key, a short list is more often a setting. */
const LEAST_UNDER_OTHER_KEY = 50;

/** The keys of a record that hold single values, or the places of an array that do. Undefined for anything else. */
function fieldsOf(tape: Tape, isFirst: boolean): string[] | undefined {
  const { tokens } = tape;
  if (tokens[0] === LIST) {
    const items = tape.inside(0);
    // Arrays with no header are more often a program's own look-up table.
    if (isFirst && items.some((item) => tokens[item]! > ESCAPED)) return undefined;
    return items.flatMap((item, at) => (tokens[item]! < LIST ? `${at} of ${items.length}` : []));
  }
  const below = (token: number, prefix: string): string[] =>
    tape.inside(token).flatMap((key) => {
      const [name, kind] = [prefix + tape.text(key), tokens[key + STEP]!];
      return kind === OBJECT && token === 0 ? below(key + STEP, `${name}.`) : kind < LIST ? name : [];
    });
  return tokens[0] === OBJECT ? below(0, "") : undefined;
}

/** Whether there are enough records, and nearly all have two fields in common. */
async function hasAlikeRecords(records: JsonRecords): Promise<boolean> {
  const seen: (string[] | undefined)[] = [];
  await records.text.fromTop(async (chunks) => {
    for await (const items of records.runs(chunks)) {
      while (seen.length < LEAST_UNDER_OTHER_KEY && !items.areMembers && items.next())
        seen.push(fieldsOf(items.cursor.tape, seen.length === 0));
      if (items.areMembers || seen.length === LEAST_UNDER_OTHER_KEY) return;
    }
  });
  const { records_at: pointer } = records.source;
  const isNamedAfterFile = pointer && `/${records.options.file}`.includes(`${pointer}.`);
  const isUsual = !pointer || USUAL_POINTER.test(pointer) || isNamedAfterFile;
  if (seen.length < (isUsual ? LEAST_RECORDS : LEAST_UNDER_OTHER_KEY) || seen.includes(undefined)) return false;
  const counts = new Map<string, number>();
  for (const field of seen.flatMap((fields) => fields!)) counts.set(field, (counts.get(field) ?? 0) + 1);
  return [...counts.values()].filter((count) => count >= 0.8 * seen.length).length >= 2;
}

/**
 * Whether a `.json` file that nobody has called data is a table. `input.name` must be its path within the project. A
 * file that cannot be read is not one.
 */
export async function isClearlyJsonTable(input: Input): Promise<boolean> {
  if (isInToolFolder(input.name) || isToolJson(input.name)) return false;
  let records: JsonRecords | undefined;
  try {
    records = await JsonRecords.open(input, { options: {} });
    return !TOOL_KEY.test(records.text.top.toString("latin1", 0, 8192)) && (await hasAlikeRecords(records));
  } catch (error) {
    onlyFileError(error);
    return false;
  } finally {
    await records?.text.close();
  }
}
