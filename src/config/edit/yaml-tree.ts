import { isAlias, isCollection, isMap, isScalar, parseDocument, type ParsedNode } from "yaml";
import type { Member, Value } from "./tree.js";

function valueOf(node: ParsedNode, text: string): Value {
  const [start, end] = node.range;
  const dynamic = (why: string): Value => ({ kind: "dynamic", start, end, why });
  if (isAlias(node)) return dynamic("is an alias");
  if (node.anchor) return dynamic("has an anchor");
  if (!isCollection(node)) return { kind: "scalar", start, end: start + text.slice(start, end).trimEnd().length };

  const members: Member[] = [];
  if (isMap(node)) {
    for (const { key, value } of node.items) {
      if (!isScalar(key) || !value) return dynamic("has a key that is not plain text");
      if (key.source === "<<") return dynamic("has a merge key");
      const inner = valueOf(value, text);
      members.push({ key: String(key.value), start: key.range[0], end: inner.end, value: inner });
    }
  } else {
    const dashes = node.srcToken?.type === "block-seq" ? node.srcToken.items.flatMap((item) => item.start) : [];
    const offsets = dashes.filter(({ type }) => type === "seq-item-ind").map(({ offset }) => offset);
    for (const [at, item] of node.items.entries()) {
      // `[a: 1]` is a list of one object with no braces.
      if (node.flow && isMap(item) && !item.srcToken) return dynamic("has an entry without braces");
      const inner = valueOf(item, text);
      members.push({ key: String(at), start: offsets[at] ?? inner.start, end: inner.end, value: inner });
    }
  }
  const kind = isMap(node) ? "object" : "list";
  // The library's range of a block takes in the line break and the comments after it.
  return { kind, start, end: node.flow ? end : members.at(-1)!.end, members, block: !node.flow };
}

export function yamlTree(text: string): Value {
  return valueOf(parseDocument(text, { keepSourceTokens: true }).contents!, text);
}
