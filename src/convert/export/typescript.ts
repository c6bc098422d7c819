import type { Column, Contract } from "../../contract/document.js";
import { isTemporal, type ColumnType } from "../../values/types.js";
import { MARKER, type ExportContext } from "./target.js";
import { typedEnum, type Typed } from "./typed-row.js";
import { allowsNull, fieldName, kindOf, TYPES } from "./columns.js";

const ISO_NOTES: Partial<Record<ColumnType, string>> = {
  date: "An ISO 8601 date.",
  datetime: "An ISO 8601 date and time, with or without a zone.",
  time: "An ISO 8601 time, with or without a zone.",
};

export function stringLiteral(text: string): string {
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, (end) => `\\u${end.charCodeAt(0).toString(16)}`);
}

/** A value as source text. `type` is the TypeScript type of its column. */
export function literal(value: Typed, type: string): string {
  return typeof value === "string" ? stringLiteral(value) : `${value}${type === "bigint" ? "n" : ""}`;
}

export function propertyKey(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : stringLiteral(name);
}

/** `sales-2024` gives `Sales2024Row`. */
export function rowTypeName({ dataset }: Contract): string {
  const words = dataset.match(/[A-Za-z0-9]+/g) ?? [];
  return `${words.map((word) => word[0]!.toUpperCase() + word.slice(1)).join("")}Row`.replace(/^\d/, "_$&");
}

function docComment(texts: (string | undefined)[], indent: string): string[] {
  const lines = texts.flatMap((text) =>
    text
      ? text
          .trim()
          .replaceAll("*/", "*\\/")
          // The compiler obeys `@ts-expect-error` and similar directives in any comment.
          .replaceAll("@ts-", "\\@ts-")
          .split(/\r\n|[\r\n\u2028\u2029]/)
      : [],
  );
  if (lines.length <= 1) return lines.map((line) => `${indent}/** ${line} */`);
  return [`${indent}/**`, ...lines.map((line) => `${indent} * ${line}`.trimEnd()), `${indent} */`];
}

function property(contract: Contract, column: Column, context: ExportContext): string[] {
  const type = TYPES[kindOf(contract, column)].typescript;
  const members = isTemporal(column.type) ? undefined : typedEnum(column, context);
  const union = [
    ...(members?.map((member) => literal(member, type)) ?? [type]),
    ...(allowsNull(contract, column) ? ["null"] : []),
  ];
  return [
    ...docComment([column.description, ISO_NOTES[column.type]], "  "),
    `  ${propertyKey(fieldName(column))}${column.optional ? "?" : ""}: ${union.join(" | ") || "never"};`,
  ];
}

/** The declaration of a typed row, which the zod export holds too. */
export function rowType(contract: Contract, context: ExportContext): string {
  return [
    ...docComment([contract.description], ""),
    `export interface ${rowTypeName(contract)} {`,
    ...contract.columns.flatMap((column) => property(contract, column, context)),
    "}",
  ].join("\n");
}

export function toTypeScript(contract: Contract, context: ExportContext): string {
  return `// ${MARKER}\n\n${rowType(contract, context)}\n`;
}
