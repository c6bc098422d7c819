// The top levels of a JSON document: enough to tell where its records are, and whether it only reports an error.
import type { Cursor } from "./cursor.js";
import { Items, OPEN_LIST, OPEN_OBJECT, skipValue } from "./walk.js";

/** A member of an object. */
export interface Member {
  key: string;
  holds: "object" | "objects" | "lists" | "values" | "empty list" | "value" | "nothing";
  /** Of an object near the top, its first members. */
  members: Member[];
}

/** How many members are kept at each level. */
const MOST_MEMBERS = [1001, 50, 50];
const NOTHING = ["null", "false", "0", '""'];

const ERROR_KEY = /^(?:errors?|err|error[_-]?(?:message|msg|code|description|type)|fault|exception)$/i;
const MESSAGE_KEY = /^(?:messages?|msg|details?|reason|title|note|information)$/i;
const USUAL_IN_ERRORS =
  /^(?:(?:status|http|response)?[_-]?(?:code|status|text|message)?|success|ok|type|name|timestamp|path|instance|description|documentation_url|(?:request|trace)[_-]?id|retry[_-]?after)$/i;

export function isErrorKey(key: string): boolean {
  return ERROR_KEY.test(key) || MESSAGE_KEY.test(key);
}

/** Whether an object is what a server sends in place of data, such as `{"error":"not found"}`. */
export function reportsError(members: readonly Pick<Member, "key" | "holds">[]): boolean {
  const has = (pattern: RegExp): boolean =>
    members.some(({ key, holds }) => pattern.test(key) && holds !== "nothing" && holds !== "empty list");
  const usual = members.filter(({ key }) => isErrorKey(key) || USUAL_IN_ERRORS.test(key)).length;
  return has(ERROR_KEY) ? 2 * usual >= members.length : has(MESSAGE_KEY) && usual === members.length;
}

export function holdsOfValue(source: string): "value" | "nothing" {
  return NOTHING.includes(source) ? "nothing" : "value";
}

function holdsOfList(firstByte: number): Member["holds"] {
  if (firstByte === OPEN_LIST + 2) return "empty list";
  return firstByte === OPEN_OBJECT ? "objects" : firstByte === OPEN_LIST ? "lists" : "values";
}

/**
 * The members of the object that the cursor is at. At the top it stops early: once it has `MOST_MEMBERS`, or has met
 * records under one of the `expected` keys.
 */
export async function outline(cursor: Cursor, expected: readonly string[] = [], depth: number = 0): Promise<Member[]> {
  const [items, members] = [new Items(cursor, OPEN_OBJECT), [] as Member[]];
  while (members.length < MOST_MEMBERS[depth]!) {
    const key = await items.enter(0);
    if (key === undefined) break;
    const member: Member = { key, holds: "object", members: [] };
    members.push(member);
    const byte = await cursor.nextByte();
    if (byte === OPEN_LIST) {
      const list = new Items(cursor, byte);
      member.holds = holdsOfList(await cursor.nextByte());
      if (member.holds !== "empty list" && expected.includes(key)) return members;
      await list.skip(depth + 2);
    } else if (byte !== OPEN_OBJECT) {
      await cursor.value();
      member.holds = holdsOfValue(cursor.tape.source(0));
    } else if (depth + 1 < MOST_MEMBERS.length) member.members = await outline(cursor, [], depth + 1);
    else await skipValue(cursor, depth + 1);
  }
  if (depth > 0) await items.skip(depth + 1);
  return members;
}
