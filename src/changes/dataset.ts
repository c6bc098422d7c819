import type { ForeignKey } from "../contract/declarations.js";
import { labelOf, type Contract, type Irregularity } from "../contract/document.js";
import { describeTerm, SOURCE_TERMS, termValues } from "../contract/source.js";
import { same } from "../contract/text.js";
import type { Json } from "../findings/finding.js";
import { shown, termChange, type Change } from "./change.js";
import { listDirection, partiesOf, directionOf, type ChangeKind } from "./impact.js";

/** Several terms that one edit tends to change together, as one change. */
function together(
  code: Change["code"],
  terms: { term: string; from: Json[]; to: Json[]; kind: ChangeKind; text: string }[],
): Change[] {
  if (terms.length === 0) return [];
  const kinds = terms.map(({ kind }) => kind);
  const side = (key: "from" | "to"): Json =>
    Object.fromEntries(
      terms.map((each) => [
        each.term,
        each[key].length === 1 && each.term !== "null_tokens" ? each[key][0] : each[key],
      ]),
    );
  const kind = directionOf(
    kinds.some((each) => each !== "narrower"),
    kinds.some((each) => each !== "wider"),
  );
  return [{ code, kind, message: terms.map(({ text }) => text).join("; "), from: side("from"), to: side("to") }];
}

const IRREGULAR: Record<Irregularity, string> = {
  short_rows: "rows with too few cells",
  long_rows: "rows with too many cells",
  repeated_header: "rows that repeat the header",
};

function dialectChanges(from: Contract, to: Contract): Change[] {
  const terms = SOURCE_TERMS.flatMap(([, term]) => {
    const [was, now] = [termValues(from.source, term), termValues(to.source, term)];
    const kind = listDirection(was, now);
    return kind === "harmless"
      ? []
      : [{ term, from: was, to: now, kind, text: `${term} ${describeTerm(was)} → ${describeTerm(now)}` }];
  });
  const irregular = Object.entries(IRREGULAR).flatMap(([irregularity, words]): Change[] => {
    const [was, now] = [from, to].map(
      ({ source }) => source.irregular?.includes(irregularity as Irregularity) ?? false,
    );
    if (was === now) return [];
    return [
      {
        ...termChange("dialect_changed", now ? "wider" : "narrower", irregularity, was, now),
        message: now ? `The data now has ${words}` : `No more ${words} are allowed`,
      },
    ];
  });
  const [was = "relaxed", now = "relaxed"] = [from.mode, to.mode];
  const mode =
    was === now ? [] : [termChange("dialect_changed", now === "strict" ? "narrower" : "wider", "mode", was, now)];
  return [...together("dialect_changed", terms), ...irregular, ...mode];
}

function nullChanges({ profile: from }: Contract, { profile: to }: Contract): Change[] {
  const tokens = listDirection(from.null_tokens, to.null_tokens);
  const empty = directionOf(to.null_empty && !from.null_empty, from.null_empty && !to.null_empty);
  const terms = [
    {
      term: "null_tokens",
      from: from.null_tokens,
      to: to.null_tokens,
      kind: tokens,
      text: `nullTokens ${shown(from.null_tokens)} → ${shown(to.null_tokens)}`,
    },
    {
      term: "null_empty",
      from: [from.null_empty],
      to: [to.null_empty],
      kind: empty,
      text: `nullEmpty ${from.null_empty} → ${to.null_empty}`,
    },
  ];
  return together(
    "null_policy_changed",
    terms.filter(({ kind }) => kind !== "harmless"),
  );
}

/** What a key demands, whatever the order of its columns. */
function unordered(key: string[] | ForeignKey): string[] {
  if (Array.isArray(key)) return key.toSorted();
  const { dataset, columns } = key.references;
  return key.columns.map((name, at) => JSON.stringify([name, dataset, columns[at]])).sort();
}

/** A key whose columns were renamed is the same key. */
function keyChanges(from: Contract, to: Contract, partners: readonly number[]): Change[] {
  const renames = new Map(
    to.columns.flatMap((column) =>
      from.columns[partners[column.index]!] ? [[labelOf(from.columns[partners[column.index]!]!), labelOf(column)]] : [],
    ),
  );
  const renamed = (columns: string[]): string[] => columns.map((name) => renames.get(name) ?? name);
  const changes: Change[] = [];
  const [oldKey, newKey] = [from.primary_key && renamed(from.primary_key), to.primary_key];
  if (!same(oldKey, newKey)) {
    // The more columns a key has, the more rows it lets in.
    const kind = oldKey && newKey ? listDirection(oldKey, newKey) : directionOf(!!oldKey, !!newKey);
    const sides = [from.primary_key, newKey].flatMap((key) => (key ? `(${key.join(", ")})` : []));
    changes.push({
      ...termChange("key_changed", kind, "primary_key", from.primary_key, newKey),
      message: `Primary key ${sides.join(" → ")}${!oldKey ? " added" : !newKey ? " removed" : ""}`,
    });
  }
  const compare = <Key extends string[] | ForeignKey>(
    term: string,
    was: Key[] = [],
    now: Key[] = [],
    carried: (key: Key) => Key,
    text: (key: Key) => string,
  ): void => {
    const added = now.filter((other) => !was.some((old) => same(carried(old), other)));
    for (const key of was.filter((old) => !now.some((other) => same(carried(old), other)))) {
      const at = added.findIndex((other) => same(unordered(carried(key)), unordered(other)));
      const [reordered] = at < 0 ? [] : added.splice(at, 1);
      changes.push({
        ...termChange("key_changed", reordered ? "harmless" : "wider", term, key, reordered),
        message: `${text(key)} ${reordered ? "lists its columns in another order" : "removed"}`,
      });
    }
    for (const key of added) {
      changes.push({ ...termChange("key_changed", "narrower", term, null, key), message: `${text(key)} added` });
    }
  };
  compare("unique_key", from.unique_keys, to.unique_keys, renamed, (key) => `Unique key (${key.join(", ")})`);
  compare<ForeignKey>(
    "foreign_key",
    from.foreign_keys,
    to.foreign_keys,
    ({ columns, references }) => ({
      columns: renamed(columns),
      references:
        references.dataset === from.dataset ? { ...references, columns: renamed(references.columns) } : references,
    }),
    ({ columns, references }) =>
      `Foreign key (${columns.join(", ")}) to ${references.dataset} (${references.columns.join(", ")})`,
  );
  return changes;
}

function metadataChanges(from: Contract, to: Contract): Change[] {
  const guarded = partiesOf(to.protect);
  const lowered = partiesOf(from.protect).some((party) => !guarded.includes(party));
  const terms: [string, unknown, unknown, ChangeKind][] = [
    ["dataset", from.dataset, to.dataset, "harmless"],
    ["description", from.description, to.description, "harmless"],
    ["owner", from.owner, to.owner, "harmless"],
    ["path", from.source.path, to.source.path, "harmless"],
    ["match", from.match ?? "name", to.match ?? "name", "moved"],
    [
      "protect",
      from.protect ?? "readers",
      to.protect ?? "readers",
      lowered ? "protection_lowered" : "protection_raised",
    ],
  ];
  return terms
    .filter(([, was, now]) => !same(was, now))
    .map(([term, was, now, kind]) => termChange("metadata_changed", kind, term, was, now));
}

/** The changes that belong to no one column. */
export function datasetChanges(from: Contract, to: Contract, partners: readonly number[]): Change[] {
  return [
    ...dialectChanges(from, to),
    ...nullChanges(from, to),
    ...keyChanges(from, to, partners),
    ...metadataChanges(from, to),
  ];
}
