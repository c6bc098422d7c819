import { labelOf, type Contract, type Irregularity } from "../contract/document.js";
import { describeTerm, SOURCE_TERMS, termValues } from "../contract/source.js";
import { same } from "../contract/text.js";
import type { Json } from "../findings/finding.js";
import { directionOf, listDirection } from "../rules/direction.js";
import { DATASET_RULES } from "../rules/table.js";
import { shown, termChange, type Change } from "./change.js";
import { partiesOf, type ChangeKind } from "./impact.js";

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

function ruleChanges(from: Contract, to: Contract, partners: readonly number[]): Change[] {
  const renames = new Map(
    to.columns.flatMap((column) => {
      const before = from.columns[partners[column.index]!];
      return before ? [[labelOf(before), labelOf(column)]] : [];
    }),
  );
  const renamed = (columns: string[]): string[] => columns.map((name) => renames.get(name) ?? name);
  return DATASET_RULES.flatMap((rule) => rule.compare(from, to, renamed)).map((difference) => {
    const { code, direction, term, message } = difference;
    return { ...termChange(code, direction, term, difference.from, difference.to), message };
  });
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
    ...ruleChanges(from, to, partners),
    ...metadataChanges(from, to),
  ];
}
