// The native type of a column that holds lists or maps. It names types, and never a key.
import { BOOLEAN, INTEGER, LIST, NEXT, NULL, NUMBER, OBJECT, STEP, WORD, type Tape } from "./tape.js";

/** Items that lie deeper are `any`. */
const DEEPEST = 8;
const NUMBERS = (1 << INTEGER) | (1 << NUMBER) | (1 << WORD);

/** The kinds of the values that were seen in one place. Each way to add to them says whether they widened. */
export class ValueKinds {
  /** A bit for each kind of token but `NULL`. */
  private bits = 0;
  /** Of its lists' items, and of its maps' values. */
  private items: ValueKinds | undefined;

  constructor(private readonly depth: number = 0) {}

  /** An object is a map when it is a column's value. Inside a list or a map, it is only an `object`. */
  add(tape: Tape, token: number): boolean {
    const { tokens } = tape;
    const kind = tokens[token]!;
    let widened = this.addKind(kind);
    if (kind < LIST || this.depth === DEEPEST || (kind === OBJECT && this.depth > 0)) return widened;
    const toValue = kind === OBJECT ? STEP : 0;
    for (let at = token + STEP + toValue; at < tokens[token + NEXT]!; at = tokens[at + NEXT]! + toValue)
      if (this.addItem(tape, at)) widened = true;
    return widened;
  }

  addKind(kind: number): boolean {
    if (kind === NULL || this.bits & (1 << kind)) return false;
    this.bits |= 1 << kind;
    return true;
  }

  addItem(tape: Tape, token: number): boolean {
    return (this.items ??= new ValueKinds(this.depth + 1)).add(tape, token);
  }

  get hasContainers(): boolean {
    return this.bits >= 1 << LIST;
  }

  get name(): string {
    const { bits } = this;
    const items = this.depth === DEEPEST ? "any" : (this.items?.name ?? "");
    if (bits === 0) return "";
    if (bits === 1 << LIST) return `list<${items}>`;
    if (bits === 1 << OBJECT) return this.depth === 0 ? `map<string,${items}>` : "object";
    if (bits === 1 << BOOLEAN) return "boolean";
    if (bits < 1 << INTEGER) return "string";
    return bits === 1 << INTEGER ? "integer" : (bits & ~NUMBERS) === 0 ? "number" : "any";
  }
}
