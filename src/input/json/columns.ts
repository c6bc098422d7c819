// The columns of records that are objects, and which value of a record goes into each.
import type { RawCell } from "../../values/cell.js";
import { cellOf, compactText } from "./cells.js";
import { HELD_NULL, HELD_OBJECT, nodesOf, OWN_KEY, OWN_VALUE, type KeyNode, type KeyTree } from "./key-tree.js";
import { OTHER_KEYS, parentsOf, type KnownColumns } from "./known.js";
import { ValueKinds } from "./natives.js";
import { NEXT, NULL, OBJECT, STEP, type Tape } from "./tape.js";

/** What a column holds: a key's values, an object's keys that are data, or the records' own keys. */
interface Origin {
  role: "value" | "other keys" | "own key";
  node: KeyNode;
  name: string;
}

export const ABSENT = -1;

function hasColumn(node: KeyNode, known: KnownColumns): boolean {
  if (node.form === "whole" || node.kinds & ~(HELD_NULL | HELD_OBJECT)) return true;
  if (node.isRoot) return false;
  return (
    known.columns.has(node.name) || (node.form === "fields" && node.children.size === 0 && !known.isParent(node.name))
  );
}

function originsIn(tree: KeyTree, hasOwnKeys: boolean): Origin[] {
  const { root, known } = tree;
  tree.separateNames([...(hasOwnKeys ? [OWN_KEY] : []), ...(hasColumn(root, known) ? [OWN_VALUE] : [])]);
  const origins: Origin[] = hasOwnKeys ? [{ role: "own key", node: root, name: OWN_KEY }] : [];
  const add = (node: KeyNode): void => {
    if (hasColumn(node, known)) origins.push({ role: "value", node, name: node.isRoot ? OWN_VALUE : node.name });
    for (const child of node.children.values()) add(child);
    if (node.form === "mixed") origins.push({ role: "other keys", node, name: node.below(OTHER_KEYS) });
  };
  add(root);
  return origins;
}

/** The contract's columns in its order, since keys have none. A new one goes after the key that it follows. */
function ordered(found: readonly string[], known: KnownColumns): string[] {
  const after = new Map<string | undefined, string[]>();
  let anchor: string | undefined;
  for (const name of found) {
    if (known.columns.has(name)) anchor = name;
    else (after.get(anchor) ?? after.set(anchor, []).get(anchor)!).push(name);
  }
  const recorded = [...known.columns.keys()].flatMap((name) => [name, ...(after.get(name) ?? [])]);
  return [...(after.get(undefined) ?? []), ...recorded];
}

/** Making one ties the nodes of the tree to its columns, and so ends the use of an earlier one. */
export class KeyColumns {
  /** The columns that the tree has, and all those of the contract, whose keys may yet come. */
  readonly names: string[];
  /** For each of `names`, the token of its value in the record that was last placed, or `ABSENT`. */
  readonly slots: Int32Array;
  /** Whether the record that was last placed has a key twice. */
  sawDuplicate = false;
  private readonly origins: (Origin | undefined)[];
  private readonly ownKey: number;
  /** The children that `place` has met and not yet placed, for each object that it is in. */
  private readonly met: KeyNode[] = [];

  constructor(
    private readonly tree: KeyTree,
    hasOwnKeys: boolean,
  ) {
    const origins = new Map(originsIn(tree, hasOwnKeys).map((origin) => [origin.name, origin]));
    this.names = ordered([...origins.keys()], tree.known);
    this.origins = this.names.map((name) => origins.get(name));
    this.slots = new Int32Array(this.names.length);
    this.ownKey = this.origins.findIndex((origin) => origin?.role === "own key");
    this.tieNodes();
  }

  /** The columns that the records in the tree have, with those that the contract says they may lack. */
  get header(): string[] {
    const { root, known } = this.tree;
    if (root.count === 0) return this.names;
    const nulled = new Set(
      [...nodesOf(root)].flatMap((node) => (node.kinds & HELD_NULL && node.column < 0 ? node.under : [])),
    );
    return this.names.filter((name, at) => {
      const { role, node } = this.origins[at] ?? {};
      const isOnlyParent = role === "value" && node!.kinds === HELD_OBJECT && node!.under.length > 0;
      return (role && !isOnlyParent) || nulled.has(at) || known.columns.get(name)?.optional;
    });
  }

  /** Whether the counts of records that `earlier` placed hold for these columns too. */
  continues(earlier: KeyColumns): boolean {
    const isSame = (name: string, at: number): boolean => {
      const [was, now] = [earlier.origins[at], this.origins[at]];
      return name === earlier.names[at] && (!was || (was.node === now?.node && was.role === now.role));
    };
    return this.names.length === earlier.names.length && this.names.every(isSame);
  }

  /** Fills `slots` from a record. False if it has a key or a kind of value that the tree lacks. */
  place(tape: Tape, token: number): boolean {
    this.slots.fill(ABSENT);
    this.sawDuplicate = false;
    if (this.ownKey >= 0) this.slots[this.ownKey] = 0;
    return this.placeValue(tape, token, this.tree.root, 0);
  }

  cell(tape: Tape, column: number): RawCell {
    const token = this.slots[column] ?? ABSENT;
    if (token === ABSENT) return undefined;
    const keys = this.otherKeys(tape, column);
    if (!keys) return cellOf(tape, token);
    const members = keys.map((key) => `${compactText(tape, key)}:${compactText(tape, key + STEP)}`);
    const kinds = new ValueKinds();
    this.addKinds(tape, column, kinds);
    return { type: "string", text: `{${members.join(",")}}`, native: kinds.name };
  }

  /** Notes what a column's list or map holds. */
  addKinds(tape: Tape, column: number, kinds: ValueKinds): boolean {
    const keys = this.otherKeys(tape, column);
    if (!keys) return kinds.add(tape, this.slots[column]!);
    return [kinds.addKind(OBJECT), ...keys.map((key) => kinds.addItem(tape, key + STEP))].includes(true);
  }

  private otherKeys(tape: Tape, column: number): number[] | undefined {
    const origin = this.origins[column];
    const token = this.slots[column]!;
    if (origin?.role !== "other keys" || tape.tokens[token] !== OBJECT) return undefined;
    return tape.inside(token).filter((key) => !origin.node.childAt(tape, key));
  }

  private placeValue(tape: Tape, token: number, node: KeyNode, top: number): boolean {
    const { slots, met } = this;
    const { tokens } = tape;
    const end = tokens[token + NEXT]!;
    const isCell =
      tokens[token] !== OBJECT || node.form === "whole" || (end === token + STEP && node.under.length === 0);
    if (isCell) {
      if (node.column >= 0) slots[node.column] = token;
      else if (tokens[token] === NULL) for (const column of node.under) slots[column] = token;
      else return tokens[token] === OBJECT;
      return true;
    }
    if (node.otherColumn >= 0) slots[node.otherColumn] = token;
    node.open();
    let last = top;
    let previous: KeyNode | undefined;
    for (let key = token + STEP; key < end; key = tokens[key + STEP + NEXT]!) {
      const child = node.childAt(tape, key, previous);
      if (!child) {
        if (this.tree.isField(node, tape, key)) return false;
      } else if (node.meet(child, key + STEP)) met[last++] = previous = child;
      else this.sawDuplicate = true;
    }
    for (let at = top; at < last; at++) {
      const child = met[at]!;
      if (child.column >= 0 && tokens[child.token] !== OBJECT) slots[child.column] = child.token;
      else if (!this.placeValue(tape, child.token, child, last)) return false;
    }
    return true;
  }

  private tieNodes(): void {
    const { root } = this.tree;
    for (const node of nodesOf(root)) node.column = node.otherColumn = ABSENT;
    // The contract's columns whose keys have not come yet, by each name that is above them.
    const awaited = new Map<string, number[]>();
    for (const [at, origin] of this.origins.entries()) {
      if (origin?.role === "value") origin.node.column = at;
      else if (origin?.role === "other keys") origin.node.otherColumn = at;
      else if (!origin)
        for (const name of parentsOf(this.names[at]!)) (awaited.get(name) ?? awaited.set(name, []).get(name)!).push(at);
    }
    const tie = (node: KeyNode): number[] => {
      const below = [...node.children.values()].flatMap((child) => [child.column, ...tie(child)]);
      const all = [...below, node.otherColumn, ...(awaited.get(node.name) ?? [])];
      return (node.under = [...new Set(all)].filter((at) => at !== ABSENT));
    };
    tie(root);
    root.under = [...this.names.keys()].filter((at) => at !== this.ownKey && at !== root.column);
  }
}
