import { stringify } from "yaml";
import { asList, hasHeader, labelOf, uniqueKeysOf, type Column, type Contract } from "../../contract/document.js";
import { isStrict } from "../../contract/tolerances.js";
import { omitUndefined } from "../../findings/finding.js";
import { INTL } from "../../values/intl-months.js";
import { isTemporal, PLAIN } from "../../values/types.js";
import { qualityRules } from "./checks/odcs-rules.js";
import { valueKeywords } from "./ecma-pattern.js";
import { MARKER, type ExportContext } from "./target.js";
import { odcsToleratedRules } from "./thresholds.js";
import { loseForeignKey, withoutTolerated } from "./tolerated.js";
import { typedEnum } from "./typed-row.js";
import { allowsNull, fieldName, isUnique, kindOf, TYPES, type Kind } from "./columns.js";
import { unlessEmpty } from "../imported.js";

/** With no `format`, ODCS takes an integer to have 32 bits. */
const WIDTHS: Partial<Record<Kind, string>> = { integer: "i64", long: "i64", huge: "i128", number: "f64" };
/** The names that a reference, `dataset.column`, may hold. */
const REFERABLE = /^[A-Za-z_]\w*$/;

function typeOptions(column: Column, kind: Kind, context: ExportContext): object | undefined {
  const [first, ...others] = column.formats ?? [];
  const isPattern = first !== PLAIN && !first?.endsWith(INTL);
  const onlyFormat = isTemporal(column.type) && others.length === 0 && isPattern ? first : undefined;
  if (column.formats && !onlyFormat) context.lose(`the formats ${column.formats.join(" and ")}`, fieldName(column));
  if (kind === "huge") context.lose("integers of more than 128 bits", fieldName(column));
  return unlessEmpty(omitUndefined({ format: WIDTHS[kind] ?? onlyFormat, ...valueKeywords(column, context) }));
}

function property(contract: Contract, column: Column, tolerated: object[], context: ExportContext): object {
  const kind = kindOf(contract, column);
  const place = contract.primary_key?.indexOf(labelOf(column)) ?? -1;
  const validValues = typedEnum(column, context);
  const quality = validValues
    ? [{ type: "library", metric: "invalidValues", arguments: { validValues }, mustBe: 0 }]
    : [];
  if (column.optional) context.lose("that a file may lack the column: it is only not required", fieldName(column));
  return {
    name: fieldName(column),
    physicalName: column.header || undefined,
    description: column.description,
    logicalType: TYPES[kind].odcs,
    physicalType: column.native,
    logicalTypeOptions: typeOptions(column, kind, context),
    required: !allowsNull(contract, column) && !column.optional,
    unique: isUnique(contract, column) || undefined,
    ...(place >= 0 && { primaryKey: true, primaryKeyPosition: place + 1 }),
    quality: unlessEmpty([...quality, ...tolerated]),
  };
}

function relationships(contract: Contract, { lose }: ExportContext): object[] {
  return (contract.foreign_keys ?? []).flatMap(({ columns, references }) => {
    const ends = [
      columns.map((name) => [contract.dataset, name]),
      references.columns.map((name) => [references.dataset, name]),
    ];
    if (!ends.flat(2).every((name) => REFERABLE.test(name))) {
      lose(`the foreign key (${columns.join(", ")}) to ${references.dataset}, as references need plain names`);
      return [];
    }
    const [from, to] = ends.map((end) => (end.length === 1 ? end[0]!.join(".") : end.map((pair) => pair.join("."))));
    return { type: "foreignKey", from, to };
  });
}

function loseDialect(contract: Contract, { lose }: ExportContext): void {
  const { path: _path, has_header: _header, format: _format, ...dialect } = contract.source;
  const usual: Record<string, unknown> = { encoding: "utf-8", delimiter: ",", quote: '"' };
  const unusual = Object.entries(dialect).filter(([term, value]) => (term in usual ? value !== usual[term] : value));
  const terms = [...unusual.map(([term]) => term), ...(hasHeader(contract) ? [] : ["has_header"])];
  if (terms.length > 0) lose(`how the files are read (${terms.join(", ")})`);
  const hasTokens = contract.columns.some(({ null_tokens = contract.profile.null_tokens }) => null_tokens.length > 0);
  if (hasTokens || !contract.profile.null_empty) lose("which cells are null");
}

export function toOdcs(given: Contract, context: ExportContext): string {
  // Only a quality rule has a threshold, so a tolerated constraint becomes one.
  const contract = withoutTolerated(given);
  const tolerated = given.columns.map((column) => odcsToleratedRules(given, column, context));
  for (const key of given.foreign_keys ?? []) if (!isStrict(key)) loseForeignKey(key, context.lose);
  const { dataset, description, owner } = contract;
  const duplicates = uniqueKeysOf(contract)
    .filter((key) => key.length > 1)
    .map((key) => ({ type: "library", metric: "duplicateValues", arguments: { properties: key }, mustBe: 0 }));
  loseDialect(contract, context);
  const document = {
    apiVersion: "v3.1.0",
    kind: "DataContract",
    id: dataset,
    name: dataset,
    // The standard demands these two, and a contract has neither.
    version: "1.0.0",
    status: "active",
    description: description ? { purpose: description } : undefined,
    team: owner ? { name: owner } : undefined,
    servers: asList(contract.source.path).map((path, at) => ({
      server: at === 0 ? "local" : `local_${at + 1}`,
      type: "local",
      path: context.pathTo(path),
      format: asList(contract.source.format)[0] ?? "csv",
    })),
    schema: [
      {
        name: dataset,
        logicalType: "object",
        physicalType: "file",
        properties: contract.columns.map((column, at) => property(contract, column, tolerated[at]!, context)),
        relationships: unlessEmpty(relationships(contract, context)),
        quality: unlessEmpty([...duplicates, ...qualityRules(contract, context.lose)]),
      },
    ],
  };
  // Most readers of ODCS use YAML 1.1, where a bare `no` or `2024-01-05` is not a string.
  return `# ${MARKER}\n${stringify(document, { compat: "yaml-1.1", lineWidth: 0, aliasDuplicateObjects: false })}`;
}
