// The keys that the records of a file have, and which of their objects are maps.
import { normalHeader } from "../../stats/headers.js";
import { hasFields, isMap, MOST_LOOSE_KEYS, strayKeys, type KeyUse } from "./data-keys.js";
import { OTHER_KEYS, type KnownColumns } from "./known.js";
import { END, NEXT, NULL, OBJECT, START, STEP, type Tape } from "./tape.js";

/** The column of each record's own key, when the records are the members of an object. */
export const OWN_KEY = "_key";
/** The column of a record that is a single value. */
export const OWN_VALUE = "value";

/** By kind of token. */
const KINDS = ["string", "string", "number", "number", "boolean", "number", "", "list", "object"];

/**
 * What becomes of the objects under a key:
 * - `fields`: each of their keys is a column, or has columns below it.
 * - `whole`: each is one cell.
 * - `mixed`: the keys in `children` are fields, and all others go into one map.
 */
export type Form = "fields" | "whole" | "mixed";

export class KeyNode {
  readonly children: Map<string, KeyNode> = new Map();
  form: Form = "fields";
  /** A bit for each kind of token that it has held. */
  kinds = 0;
  count = 0;
  /** How many of its values were objects with a key. */
  objects = 0;
  /** Whether it has gained a key that the contract lacks since its form was last chosen. */
  grew = false;
  /** Set by `KeyColumns`: the column of its values, that of its keys that are data, and all the columns below it. */
  column = -1;
  otherColumn = -1;
  under: number[] = [];
  /** The token of its value in the object that was last opened. */
  token = -1;
  /** Which opening of its parent that was. */
  private stamp = 0;
  private openings = 0;
  /** The key as it was last written, quotes included. */
  private written: Uint8Array = new Uint8Array(0);
  /** Keys mostly come in the same order, so the one that followed last time is tried first. */
  private follower: KeyNode | undefined;
  private leader: KeyNode | undefined;
  private readonly byHash = new Map<number, KeyNode>();

  /** `label` is the key as its name has it. */
  constructor(
    readonly key: string,
    public label: string,
    readonly parent?: KeyNode,
  ) {}

  get isRoot(): boolean {
    return !this.parent;
  }

  /** The labels from the root down to it, joined with dots. */
  get name(): string {
    return this.parent?.below(this.label) ?? "";
  }

  /** The name of a column below it. */
  below(label: string): string {
    return this.parent ? `${this.name}.${label}` : label;
  }

  /** The child for a key on the tape. */
  childAt(tape: Tape, key: number, previous?: KeyNode): KeyNode | undefined {
    const guess = previous ? previous.follower : this.leader;
    if (guess?.isWrittenAs(tape, key)) return guess;
    const { bytes, tokens } = tape;
    let hash = 0;
    for (let at = tokens[key + START]!; at < tokens[key + END]!; at++) hash = (Math.imul(hash, 31) + bytes[at]!) >> 0;
    let child = this.byHash.get(hash & 0x3fffffff);
    if (!child?.isWrittenAs(tape, key)) {
      child = this.children.get(keyText(tape, key));
      if (!child) return undefined;
      child.written = Uint8Array.from(bytes.subarray(tokens[key + START], tokens[key + END]));
      if (this.byHash.size < 4 * this.children.size) this.byHash.set(hash & 0x3fffffff, child);
    }
    if (previous) previous.follower = child;
    else this.leader = child;
    return child;
  }

  /** Starts on another object. */
  open(): void {
    this.openings++;
  }

  /** Notes the value of a child in the open object. False if it has had one there already. */
  meet(child: KeyNode, token: number): boolean {
    const isFirst = child.stamp !== this.openings;
    child.stamp = this.openings;
    child.token = token;
    return isFirst;
  }

  dropChildren(keys: Iterable<string>): void {
    for (const key of [...keys]) this.children.delete(key);
    this.byHash.clear();
    this.leader = undefined;
    for (const child of this.children.values()) child.follower = undefined;
  }

  private isWrittenAs({ bytes, tokens }: Tape, key: number): boolean {
    const { written } = this;
    const start = tokens[key + START]!;
    if (tokens[key + END]! - start !== written.length) return false;
    for (let at = written.length - 2; at > 0; at--) if (bytes[start + at] !== written[at]) return false;
    return true;
  }
}

function keyText(tape: Tape, key: number): string {
  const text = tape.text(key);
  return /[^ -~]/.test(text) ? normalHeader(text) : text;
}

function useOf({ key, count, kinds }: KeyNode): KeyUse {
  const names = new Set(KINDS.filter((name, kind) => name && kinds & (1 << kind)));
  return { key, count, kind: [...names].join() };
}

/** A key in a form that no other key, and no path of keys, has. */
function escaped(parent: KeyNode, key: string): string {
  const isReserved = key === OTHER_KEYS || (parent.isRoot && (key === OWN_KEY || key === OWN_VALUE));
  return isReserved ? `\\${key}` : key.replace(/[\\.]/g, "\\$&");
}

export function* nodesOf(node: KeyNode): Generator<KeyNode> {
  yield node;
  for (const child of node.children.values()) yield* nodesOf(child);
}

function sizeOf(node: KeyNode): number {
  let size = 0;
  for (const child of node.children.values()) size += 1 + sizeOf(child);
  return size;
}

export class KeyTree {
  readonly root: KeyNode = new KeyNode("", "");
  /** Whether it had to leave keys out, because there are far more than `maxColumns`. */
  overflowed = false;
  private size = 0;
  /** The size at which forms are chosen early, so that the keys of a map never fill the memory. */
  private crowded = 2 * MOST_LOOSE_KEYS;

  constructor(
    readonly known: KnownColumns,
    private readonly maxColumns: number,
  ) {
    if (known.isWhole(OTHER_KEYS)) this.root.form = "mixed";
  }

  /** Takes in the value of a record. */
  add(tape: Tape, token: number, node: KeyNode = this.root): void {
    const { tokens } = tape;
    const end = tokens[token + NEXT]!;
    node.count++;
    node.kinds |= 1 << tokens[token]!;
    if (tokens[token] !== OBJECT || node.form === "whole" || end === token + STEP) return;
    node.objects++;
    node.open();
    // The last of two equal keys counts, so no value is looked at until all the keys are.
    const met: KeyNode[] = [];
    let previous: KeyNode | undefined;
    for (let key = token + STEP; key < end; key = tokens[key + STEP + NEXT]!) {
      const child: KeyNode | undefined = node.childAt(tape, key, previous) ?? this.newChild(node, keyText(tape, key));
      if (child && node.meet(child, key + STEP)) met.push(child);
      previous = child;
    }
    for (const child of met) this.add(tape, child.token, child);
    if (this.size <= this.crowded || !node.isRoot) return;
    this.settle();
    this.crowded = Math.max(this.crowded, 2 * this.size);
  }

  /** Whether a key that `node` has no child for is a field. */
  isField(node: KeyNode, tape: Tape, key: number): boolean {
    return node.form === "fields" || this.known.has(node.below(this.labelOf(node, keyText(tape, key))));
  }

  /** Chooses the form of each object that has new keys. A map never goes back to being fields. */
  settle(): void {
    this.chooseForms(this.root);
    this.size = sizeOf(this.root);
  }

  /**
   * `{"a.b":1}` and `{"a":{"b":2}}` have one name. Where a file has both, the first becomes `a\.b`. `taken` has the
   * names of the columns that no key gives.
   */
  separateNames(taken: readonly string[]): void {
    for (let changed = true; changed;) {
      const groups = new Map<string, KeyNode[]>(taken.map((name) => [name, [this.root]]));
      for (const node of nodesOf(this.root))
        if (!node.isRoot) (groups.get(node.name) ?? groups.set(node.name, []).get(node.name)!).push(node);
      // Nodes with one key have one name only because their parents do.
      const clashing = [...groups.values()].filter((nodes) => nodes.some(({ key }) => key !== nodes[0]!.key)).flat();
      const plain = clashing.filter((node) => node.parent && node.label !== escaped(node.parent, node.key));
      for (const node of plain) node.label = escaped(node.parent!, node.key);
      changed = plain.length > 0;
    }
  }

  private labelOf(parent: KeyNode, key: string): string {
    const exact = escaped(parent, key);
    return key === OTHER_KEYS || key.endsWith("\\") || this.known.has(parent.below(exact)) ? exact : key;
  }

  private newChild(parent: KeyNode, key: string): KeyNode | undefined {
    if (parent.form === "whole") return undefined;
    const label = this.labelOf(parent, key);
    const isKnown = this.known.has(parent.below(label));
    if (parent.form === "mixed" && !isKnown) return undefined;
    if (this.size > 4 * Math.max(this.maxColumns, MOST_LOOSE_KEYS)) return void (this.overflowed = true);
    const child = new KeyNode(key, label, parent);
    if (this.known.isWhole(child.name)) child.form = "whole";
    else if (this.known.isWhole(child.below(OTHER_KEYS))) child.form = "mixed";
    parent.children.set(key, child);
    parent.grew ||= !isKnown;
    this.size++;
    // One record may hold a map of millions of keys.
    if (parent.children.size === (parent.isRoot ? this.maxColumns : MOST_LOOSE_KEYS) + 1) this.chooseForm(parent);
    return parent.children.get(key);
  }

  private chooseForms(node: KeyNode): void {
    if (node.grew) this.chooseForm(node);
    node.grew = false;
    for (const child of node.children.values()) this.chooseForms(child);
  }

  private chooseForm(node: KeyNode): void {
    const uses = [...node.children.values()].filter((child) => !this.known.has(child.name)).map(useOf);
    const isSpread = node.isRoot || this.known.isParent(node.name);
    const looksLikeMap = !isSpread && isMap(uses, node.objects);
    const strays = strayKeys(uses, node.objects);
    if (looksLikeMap && (strays.length === 0 || !hasFields(uses, node.objects))) {
      node.form = "whole";
      this.drop(node, [...node.children.keys()]);
    } else if (strays.length > 0) {
      node.form = "mixed";
      this.drop(
        node,
        strays.map(({ key }) => key),
      );
    }
  }

  private drop(node: KeyNode, keys: readonly string[]): void {
    for (const key of keys) this.size -= 1 + sizeOf(node.children.get(key)!);
    node.dropChildren(keys);
  }
}

/** The bits of `KeyNode.kinds` for a null, and for an object. */
export const HELD_NULL: number = 1 << NULL;
export const HELD_OBJECT: number = 1 << OBJECT;
