import { COLUMN_EXPECTATIONS } from "../contract/declarations.js";
import { labelOf, type Contract, type Irregularity } from "../contract/document.js";
import { describeTerm, SOURCE_TERMS, termValues } from "../contract/source.js";
import { same } from "../contract/text.js";
import type { Json } from "../findings/finding.js";
import { directionOf, listDirection } from "../rules/direction.js";
import { DATASET_RULES } from "../rules/table.js";
import { shown, termChange, type Change } from "./change.js";
import { partiesOf, type ChangeKind } from "./impact.js";

/** Merges the changes of terms that one edit tends to change together. */
function together(code: Change["code"], candidates: Change[]): Change[] {
  const changes = candidates.filter(({ kind }) => kind !== "harmless");
  if (changes.length === 0) return [];
  const side = (key: "from" | "to"): Json => Object.assign({}, ...changes.map((change) => change[key])) as Json;
  const gains = changes.some(({ kind }) => kind !== "narrower");
  const losses = changes.some(({ kind }) => kind !== "wider");
  const message = changes.map((change) => change.message).join("; ");
  return [{ code, kind: directionOf(gains, losses), message, from: side("from"), to: side("to") }];
}

export const IRREGULAR: Record<Irregularity, string> = {
  short_rows: "rows with too few cells",
  long_rows: "rows with too many cells",
  repeated_header: "rows that repeat the header",
};

/** Whether the dataset went from one input format to another. */
export function isConverted(from: Contract, to: Contract): boolean {
  return !termValues(from.source, "format").some((format) => termValues(to.source, "format").includes(format));
}

function dialectChanges(from: Contract, to: Contract): Change[] {
  const stored = (values: Json[]): Json | undefined => (values.length === 1 ? values[0] : values);
  // The other terms of one format say nothing of another.
  const compared = SOURCE_TERMS.filter(([, term]) => term === "format" || !isConverted(from, to));
  const terms = compared.map(([, term]): Change => {
    const [was, now] = [termValues(from.source, term), termValues(to.source, term)];
    const message = `${term} ${describeTerm(was)} → ${describeTerm(now)}`;
    return { ...termChange("dialect_changed", listDirection(was, now), term, stored(was), stored(now)), message };
  });
  const irregular = Object.entries(IRREGULAR).flatMap(([term, words]): Change[] => {
    const [was, now] = [from, to].map(({ source }) => source.irregular?.includes(term as Irregularity) ?? false);
    if (was === now) return [];
    const message = now ? `The data now has ${words}` : `No more ${words} are allowed`;
    return [{ ...termChange("dialect_changed", now ? "wider" : "narrower", term, was, now), message }];
  });
  const [was = "relaxed", now = "relaxed"] = [from.mode, to.mode];
  const mode =
    was === now ? [] : [termChange("dialect_changed", now === "strict" ? "narrower" : "wider", "mode", was, now)];
  return [...together("dialect_changed", terms), ...irregular, ...mode];
}

function expectationChanges({ expect_columns: from }: Contract, { expect_columns: to }: Contract): Change[] {
  if (from === to) return [];
  const [was, now] = [from, to].map((each) => (each ? COLUMN_EXPECTATIONS.indexOf(each) : -1));
  return [termChange("check_changed", now! < was! ? "wider" : "narrower", "expect_columns", from, to)];
}

function nullChanges({ profile: from }: Contract, { profile: to }: Contract): Change[] {
  const tokens = listDirection(from.null_tokens, to.null_tokens);
  const empty = directionOf(to.null_empty && !from.null_empty, from.null_empty && !to.null_empty);
  const change = (term: "null_tokens" | "null_empty", option: string, kind: ChangeKind): Change => ({
    ...termChange("null_policy_changed", kind, term, from[term], to[term]),
    message: `${option} ${shown(from[term])} → ${shown(to[term])}`,
  });
  const changes = [change("null_tokens", "nullTokens", tokens), change("null_empty", "nullEmpty", empty)];
  return together("null_policy_changed", changes);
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
  const stillProtected = partiesOf(to.protect);
  const lowered = partiesOf(from.protect).some((party) => !stillProtected.includes(party));
  const protection = lowered ? "protection_lowered" : "protection_raised";
  const terms: [string, unknown, unknown, ChangeKind][] = [
    ["dataset", from.dataset, to.dataset, "harmless"],
    ["description", from.description, to.description, "harmless"],
    ["owner", from.owner, to.owner, "harmless"],
    ["path", isConverted(from, to) ? to.source.path : from.source.path, to.source.path, "harmless"],
    ["match", from.match ?? "name", to.match ?? "name", "moved"],
    ["protect", from.protect ?? "readers", to.protect ?? "readers", protection],
  ];
  return terms
    .filter(([, was, now]) => !same(was, now))
    .map(([term, was, now, kind]) => termChange("metadata_changed", kind, term, was, now));
}

/** The changes that belong to no one column. */
export function datasetChanges(from: Contract, to: Contract, partners: readonly number[]): Change[] {
  return [
    ...dialectChanges(from, to),
    ...expectationChanges(from, to),
    ...nullChanges(from, to),
    ...ruleChanges(from, to, partners),
    ...metadataChanges(from, to),
  ];
}
