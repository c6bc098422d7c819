// Steps through arrays and objects that may be too large to hold.
import { NO_BYTE, type Cursor } from "./cursor.js";
import { badSyntax } from "./errors.js";
import { MAX_DEPTH } from "./tape.js";

export const OPEN_LIST = 91;
export const OPEN_OBJECT = 123;
const [QUOTE, COMMA, COLON] = [34, 44, 58];

export function opensContainer(byte: number): boolean {
  return byte === OPEN_LIST || byte === OPEN_OBJECT;
}

/** The items of one array, the members of one object, or the values of JSON Lines. */
export class Items {
  closed = false;
  readonly areMembers: boolean;
  private readonly closer: number | undefined;
  private last: "opener" | "item" | "comma" = "opener";

  /** `opener` is the bracket that the cursor is at. JSON Lines have none. */
  constructor(
    readonly cursor: Cursor,
    opener?: number,
  ) {
    this.areMembers = opener === OPEN_OBJECT;
    this.closer = opener && opener + 2;
    if (opener) cursor.step();
  }

  /** Puts the next one on the tape. False when they are `closed`, or the cursor needs `more`. */
  next(): boolean {
    if (!this.reach() || !this.cursor.parse(this.areMembers)) return false;
    this.last = "item";
    return true;
  }

  /** False at their end. */
  async more(): Promise<boolean> {
    if (this.closed) return false;
    if (await this.cursor.more()) return true;
    if (this.closer) throw this.cursor.fault("comma");
    return false;
  }

  /** Moves to the next value, which the caller must pass, and gives its key, or its index in an array. */
  async enter(index: number): Promise<string | undefined> {
    const { cursor } = this;
    while (!this.reach()) if (!(await this.more())) return undefined;
    this.last = "item";
    if (!this.areMembers) return String(index);
    if (cursor.peek() !== QUOTE) throw cursor.fault("key");
    await cursor.value();
    const key = cursor.tape.text(0);
    if ((await cursor.nextByte()) !== COLON) throw cursor.fault("colon");
    cursor.step();
    return key;
  }

  /** Passes those that are left. `depth` counts the containers around them. */
  async skip(depth: number): Promise<void> {
    if (depth > MAX_DEPTH) throw badSyntax(this.cursor.options.file, "depth", this.cursor.line);
    for (;;) {
      while (this.reach() && this.cursor.pass(this.areMembers)) this.last = "item";
      if ((await this.enter(0)) === undefined) return;
      await skipValue(this.cursor, depth);
    }
  }

  /** Whether the cursor is now at the start of one. */
  private reach(): boolean {
    const { cursor, closer } = this;
    if (this.closed) return false;
    let byte = cursor.peek();
    if (byte === NO_BYTE || !closer) return byte !== NO_BYTE;
    if (byte === closer && this.last !== "comma") {
      cursor.step();
      this.closed = true;
      return false;
    }
    if (this.last === "item") {
      if (byte !== COMMA) throw cursor.fault("comma");
      cursor.step();
      this.last = "comma";
      byte = cursor.peek();
    }
    return byte !== NO_BYTE;
  }
}

/** Passes a value of any size, and checks its syntax. */
export async function skipValue(cursor: Cursor, depth: number): Promise<void> {
  const byte = await cursor.nextByte();
  await (opensContainer(byte) ? new Items(cursor, byte).skip(depth + 1) : cursor.value());
}
