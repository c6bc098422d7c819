import { compareText } from "../findings/words.js";
import { DIALECT_TERMS, USUAL_SOURCE } from "../input/csv/dialect.js";
import { asList, sortIssues, type Column, type Contract, type ContractSource } from "./document.js";
import { yamlLibrary } from "./full-yaml.js";

const DECLARABLE = [
  ...[
    "name",
    "header",
    "type",
    "native",
    "provisional",
    "nullable",
    "null_tokens",
    "nullTokens",
    "formats",
    "optional",
  ],
  ...["length", "minimum", "maximum", "pattern", "enum", "unique", "description"],
];

/**
 * The order of the keys of each object, by the key that holds it. It is part of the format, so keys never change places. A key
 * that is not listed, such as a later rule's, follows in sorted order.
 */
const ORDER = new Map<string, string[]>(
  Object.entries({
    "": [
      ...["schema_version", "generator", "dataset", "description", "owner", "mode", "match", "expect_columns"],
      ...[
        "protect",
        "profile",
        "source",
        "columns",
        "primary_key",
        "unique_keys",
        "foreign_keys",
        "checks",
        "guards",
        "issues",
      ],
    ],
    profile: ["report_version", "null_empty", "null_tokens", "rows_profiled", "configured"],
    source: [
      "path",
      "format",
      "member",
      "sheet",
      "records_at",
      "encoding",
      "invalid_bytes",
      ...Object.values(DIALECT_TERMS),
      "irregular",
    ],
    columns: ["index", ...DECLARABLE, "tolerances", "overrides", "reason", "provenance"],
    overrides: DECLARABLE,
    length: ["min", "max"],
    provenance: ["basis", "rows_observed", "null_count", "null_rate", "missing_count", "overrides"],
    null_rate: ["num", "den"],
    checks: ["name", "assert", "level", "tolerate", "reason"],
    tolerances: ["covers", "level", "tolerate"],
    foreign_keys: ["columns", "references", "level", "tolerate"],
    references: ["dataset", "columns"],
    issues: ["level", "code", "message", "column_index", "details"],
  }),
);

function ordered(value: unknown, holder: string): unknown {
  if (Array.isArray(value)) return value.map((item) => ordered(item, holder));
  if (value === null || typeof value !== "object") return value;
  const order = ORDER.get(holder) ?? [];
  const rank = (key: string): number => (order.includes(key) ? order.indexOf(key) : order.length);
  return Object.fromEntries(
    Object.entries(value)
      .filter(([, item]) => item !== undefined)
      .sort(([a], [b]) => rank(a) - rank(b) || compareText(a, b))
      .map(([key, item]) => [key, ordered(item, key)]),
  );
}

/** The contract with its keys and issues in their fixed order, and no undefined values. */
export function canonical(contract: Contract): Contract {
  return ordered({ ...contract, issues: sortIssues(contract.issues) }, "") as Contract;
}

/** Whether two parts of contracts are equal, whatever the order of their keys. */
export function same(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== "object" || typeof b !== "object" || !a || !b || Array.isArray(a) !== Array.isArray(b)) return false;
  const [x, y] = [a, b] as [Record<string, unknown>, Record<string, unknown>];
  if (Array.isArray(a) && x.length !== y.length) return false;
  for (const key in x) if (!same(x[key], y[key])) return false;
  for (const key in y) if (x[key] === undefined && y[key] !== undefined) return false;
  return true;
}

/** The same text for the same value, whatever the order of its keys. */
export function stableText(value: unknown): string {
  return JSON.stringify(ordered(value, "any"));
}

/** A column without its evidence or its place. */
export function columnTerms(column: Column): object {
  return { ...column, index: undefined, provenance: undefined };
}

// Characters that JSON allows as they are, but that YAML forbids or reads as line breaks, or that hide text.
const UNPRINTABLE = /[\u007f-\u009f\u2028-\u202e\u2066-\u2069\ufeff\ufffe\uffff]/g;

function escapeUnprintable(text: string): string {
  return text.replace(UNPRINTABLE, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** The terms of a dialect that every contract has in memory. */
const ALWAYS_IN_MEMORY = ["encoding", "delimiter", "quote", "has_header", "skip_rows"] as const;

/** For a `source` with no delimited file: the terms that its text leaves out while they have these values. */
export function impliedTerms(source: Pick<ContractSource, "format">): Partial<ContractSource> {
  if (asList(source.format ?? "csv").includes("csv")) return {};
  return Object.fromEntries(ALWAYS_IN_MEMORY.map((term) => [term, USUAL_SOURCE[term]]));
}

function stored(contract: Contract): unknown {
  const implied: Record<string, unknown> = impliedTerms(contract.source);
  const whole = canonical(contract);
  const source = Object.fromEntries(Object.entries(whole.source).filter(([term, value]) => value !== implied[term]));
  return { ...whole, source };
}

/** The canonical JSON text of a contract. */
export function toJson(contract: Contract): string {
  return `${escapeUnprintable(JSON.stringify(stored(contract), null, 2))}\n`;
}

function yamlText(contract: Contract, compact: boolean): string {
  const { Document, isMap, isScalar, visit } = yamlLibrary();
  const document = new Document(stored(contract), { compat: "yaml-1.1", aliasDuplicateObjects: false });
  visit(document, {
    Pair(_, { key, value }) {
      if (compact && isScalar(key) && key.value === "provenance" && isMap(value)) value.flow = true;
    },
    Scalar(_, node) {
      if (typeof node.value !== "string") return;
      if (/\p{Cc}|^(=|<<)$/u.test(node.value) || node.value.search(UNPRINTABLE) >= 0) node.type = "QUOTE_DOUBLE";
    },
  });
  const text = document.toString({ lineWidth: 0, blockQuote: false, doubleQuotedAsJSON: true });
  // Git cannot merge changes to neighbouring lines, as the last column's evidence and the first issue would be.
  return escapeUnprintable(text).replace("\nissues:", "\n\nissues:");
}

/** The canonical YAML text of a contract. It reads the same under YAML 1.1, where a bare `no` is a boolean. */
export function toYaml(contract: Contract): string {
  return yamlText(contract, false);
}

/** As `toYaml`, with each column's `provenance` on one line. */
export function toCompactYaml(contract: Contract): string {
  return yamlText(contract, true);
}
