// The keys that the records of a file have, and which of their objects are maps.
import { normalHeader } from "../../stats/headers.js";
import { hasFields, isMap, MOST_LOOSE_KEYS, strayKeys, type KeyUse } from "./data-keys.js";
import type { KnownColumns } from "./known.js";
import { END, NEXT, NULL, OBJECT, START, STEP, type Tape } from "./tape.js";

/** The last part of the name of the column that gathers an object's keys that are data. */
export const OTHER_KEYS = "*";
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

  /** `name` joins the keys above it with dots. `exactName` escapes them too, for when two keys have one name. */
  constructor(
    readonly key: string,
    readonly name: string,
    readonly exactName: string,
    readonly isRoot: boolean = false,
  ) {}

  /** The name of a column below it. */
  below(key: string, exact: boolean = false): string {
    return this.isRoot ? key : `${exact ? this.exactName : this.name}.${key}`;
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

function sizeOf(node: KeyNode): number {
  let size = 0;
  for (const child of node.children.values()) size += 1 + sizeOf(child);
  return size;
}

export class KeyTree {
  readonly root: KeyNode = new KeyNode("", "", "", true);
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
    return node.form === "fields" || this.isKnown(this.childNamed(node, keyText(tape, key)));
  }

  /** Chooses the form of each object that has new keys. A map never goes back to being fields. */
  settle(): void {
    this.chooseForms(this.root);
    this.size = sizeOf(this.root);
  }

  private isKnown({ name, exactName }: Pick<KeyNode, "name" | "exactName">): boolean {
    return this.known.has(name) || this.known.has(exactName);
  }

  private childNamed(parent: KeyNode, key: string): Pick<KeyNode, "name" | "exactName"> {
    const isReserved = key === OTHER_KEYS || (parent.isRoot && (key === OWN_KEY || key === OWN_VALUE));
    const exactName = parent.below(isReserved ? `\\${key}` : key.replace(/[\\.]/g, "\\$&"), true);
    return { exactName, name: key === OTHER_KEYS || this.known.has(exactName) ? exactName : parent.below(key) };
  }

  private newChild(parent: KeyNode, key: string): KeyNode | undefined {
    if (parent.form === "whole") return undefined;
    const names = this.childNamed(parent, key);
    const isKnown = this.isKnown(names);
    if (parent.form === "mixed" && !isKnown) return undefined;
    if (this.size > 4 * Math.max(this.maxColumns, MOST_LOOSE_KEYS)) return void (this.overflowed = true);
    const child = new KeyNode(key, names.name, names.exactName);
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
    const uses = [...node.children.values()].filter((child) => !this.isKnown(child)).map(useOf);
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
