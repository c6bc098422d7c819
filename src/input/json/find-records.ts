// Where the records are in a JSON document that is an object, when `recordsAt` does not say.
import type { Cursor } from "./cursor.js";
import { isMap } from "./data-keys.js";
import { errorBody, notATable, severalTables } from "./errors.js";
import { isErrorKey, outline, reportsError, type Member } from "./outline.js";

export interface Expected {
  /** The pointers in the contract. */
  pointers: readonly string[];
  /** Whether the contract's records are the members of an object. */
  members: boolean;
}

/** The keys and indexes that a JSON Pointer (RFC 6901) names. */
export function stepsOf(pointer: string): string[] {
  const steps = pointer.split("/").slice(1);
  return steps.map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
}

function pointerTo({ key }: Member): string {
  return `/${key.replaceAll("~", "~0").replaceAll("/", "~1")}`;
}

/** Whether the members of an object are records, each under its id or name. */
function areRecords(members: readonly Member[]): boolean {
  const uses = members.map(({ key, holds }) => ({ key, count: 1, kind: holds === "nothing" ? "" : holds }));
  if (isMap(uses, 1)) return members.length > 1 || members[0]!.holds !== "value";
  const filled = members.filter(({ holds }) => holds !== "nothing" && holds !== "empty list");
  if (filled.length < 2 || filled.some(({ holds }) => holds !== filled[0]!.holds)) return false;
  if (filled[0]!.holds !== "object") return filled.length >= 20 && filled[0]!.holds !== "value";
  const counts = new Map<string, number>();
  for (const { key } of filled.flatMap((each) => each.members)) counts.set(key, (counts.get(key) ?? 0) + 1);
  return (
    3 * [...counts.values()].filter((count) => count > filled.length / 2).length >= Math.min(counts.size, 9) &&
    counts.size > 0
  );
}

function deeperTables(members: readonly Member[], above: string = ""): string[] {
  return members.flatMap((member) => {
    const pointer = above + pointerTo(member);
    const isTable = member.holds === "objects" || member.holds === "lists" || areRecords(member.members);
    return isTable ? pointer : deeperTables(member.members, pointer);
  });
}

/** The pointer to the records. It is empty when they are the members of the document itself. */
export async function findRecords(cursor: Cursor, expected: Expected): Promise<string> {
  const { file } = cursor.options;
  await cursor.nextByte();
  const keys = expected.pointers.map((pointer) => stepsOf(pointer)[0]!);
  const members = await outline(cursor, keys);
  const isError = reportsError(members);
  const listsOf = (...kinds: Member["holds"][]): Member[] => members.filter(({ holds }) => kinds.includes(holds));
  const recorded = listsOf("objects", "lists", "values", ...(isError ? [] : ["empty list" as const]))
    .map(pointerTo)
    .find((pointer) => expected.pointers.includes(pointer));
  if (recorded) return recorded;
  if (!isError && (expected.members || areRecords(members))) return "";
  const tablesOf = (kind: Member["holds"]): string[] =>
    listsOf(kind)
      .filter(({ key }) => !(isError && isErrorKey(key)))
      .map(pointerTo);
  const [objects, lists, empty] = [tablesOf("objects"), tablesOf("lists"), isError ? [] : tablesOf("empty list")];
  const deeper = deeperTables(listsOf("object"));
  const tables = [objects, lists, deeper.length > 0 ? [] : empty].find(({ length }) => length > 0) ?? [];
  if (tables.length === 1) return tables[0]!;
  if (tables.length > 1) throw severalTables(file, tables);
  throw isError ? errorBody(file) : notATable(file, deeper);
}
